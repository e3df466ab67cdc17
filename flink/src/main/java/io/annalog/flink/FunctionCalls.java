package io.annalog.flink;

import io.annalog.flink.http.Reply;
import io.annalog.flink.http.Route;
import io.annalog.flink.json.FunctionJson;
import java.util.List;
import org.apache.flink.shaded.jackson2.com.fasterxml.jackson.databind.node.ObjectNode;
import org.apache.flink.table.catalog.CatalogFunction;
import org.apache.flink.table.catalog.ObjectPath;
import org.apache.flink.table.catalog.exceptions.DatabaseNotExistException;
import org.apache.flink.table.catalog.exceptions.FunctionAlreadyExistException;
import org.apache.flink.table.catalog.exceptions.FunctionNotExistException;

/** The calls on functions. */
abstract class FunctionCalls extends DatabaseCalls {
  FunctionCalls(String name, RemoteCatalog remote) {
    super(name, remote);
  }

  @Override
  public List<String> listFunctions(String database) throws DatabaseNotExistException {
    return namesIn(database, "functions");
  }

  @Override
  public CatalogFunction getFunction(ObjectPath path) throws FunctionNotExistException {
    Reply reply = remote.read(function(path));
    if (reply.isForbidden()) {
      throw noFunction(path);
    }
    ObjectNode json = (ObjectNode) reply.orThrow(noFunction(path));
    // Flink fetches a resource by itself, and prints its address.
    if (Masks.hides(json.path("resources").toString())) {
      json.set(
          "resources", remote.reveal(function(path)).orThrow(noFunction(path)).get("resources"));
    }
    return FunctionJson.read(json);
  }

  @Override
  public boolean functionExists(ObjectPath path) {
    return remote.read(function(path)).isVisible(FunctionNotExistException.class);
  }

  @Override
  public void createFunction(ObjectPath path, CatalogFunction function, boolean ignoreIfExists)
      throws FunctionAlreadyExistException, DatabaseNotExistException {
    createIn("functions", path, FunctionJson.write(function), ignoreIfExists)
        .orThrow(new FunctionAlreadyExistException(name, path));
  }

  @Override
  public void alterFunction(ObjectPath path, CatalogFunction function, boolean ignoreIfNotExists)
      throws FunctionNotExistException {
    remote
        .replace(function(path), FunctionJson.write(function), ignoreIfNotExists)
        .orThrow(noFunction(path));
  }

  @Override
  public void dropFunction(ObjectPath path, boolean ignoreIfNotExists)
      throws FunctionNotExistException {
    remote.drop(function(path), ignoreIfNotExists).orThrow(noFunction(path));
  }

  private Route function(ObjectPath path) {
    return remote.member("functions", path);
  }

  private FunctionNotExistException noFunction(ObjectPath path) {
    return new FunctionNotExistException(name, path);
  }
}
