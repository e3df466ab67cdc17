import { invalid } from '#domain';
import type { WriteStatement } from '#sql';
import { excusing, type Write, type Writer } from './writer.js';

export function writeModel(
  statement: WriteStatement<'createModel' | 'alterModel' | 'renameModel' | 'dropModel'>,
  writer: Writer,
): Write {
  switch (statement.kind) {
    case 'createModel':
      return writer.to(statement, (catalog, path) => catalog.createModel(path, statement.model, statement.ifNotExists));
    case 'alterModel':
    case 'renameModel':
      return excusing(statement.ifExists, alterModel(statement, writer));
    case 'dropModel':
      return excusing(
        statement.ifExists,
        writer.to(statement, (catalog, path) => catalog.dropModel(path)),
      );
  }
}

async function alterModel(statement: WriteStatement<'alterModel' | 'renameModel'>, writer: Writer): Write {
  if (await writer.temporary(statement, (shadow, path) => shadow.getModel(path))) {
    throw invalid(`${writer.print(statement)} is a temporary model, which cannot be altered.`);
  }
  if (statement.kind === 'alterModel')
    return writer.to(statement, (catalog, path) => catalog.alterModel(path, statement.changes));

  // Flink checks the catalog of the new name, and ignores its database.
  const { catalog: home } = writer.session.qualify(statement);
  const { catalog: target = home, name } = statement.newName;
  if (target !== home) throw invalid('A model cannot move to another catalog.');
  return writer.to(statement, (catalog, path) => catalog.renameModel(path, name));
}
