import type { Cell, FunctionResource, SecretPolicy, StatementResult } from '#domain';
import { type ObjectName, type ReadStatement, SHOWN_BUILT_IN_FUNCTIONS } from '#sql';
import type { Lookup } from '../names/lookup.js';
import { info } from '../results.js';

export async function describeFunction(
  statement: ReadStatement<'describeFunction'>,
  lookup: Lookup,
): Promise<StatementResult> {
  const result = info(await factsOf(statement, lookup));
  if (!statement.extended) return result;
  return {
    ...result,
    notices: ["EXTENDED adds nothing: the kind and the signature are in the function's class, which only Flink loads."],
  };
}

/** A temporary system function hides a built-in one, which hides those of the current database. */
async function factsOf(name: ObjectName, lookup: Lookup): Promise<Cell[][]> {
  if (await lookup.systemFunction(name)) return scope(true, true);
  if (isBuiltIn(name)) return scope(true, false);
  const { temporary, definition } = await lookup.function(name);
  const resources = definition.resources.map((resource) => printResource(resource, lookup.session.policy));
  return [
    ...scope(false, temporary),
    ['class name', definition.className],
    ['function language', definition.language],
    ['resource uris', `[${resources.join(', ')}]`],
  ];
}

function isBuiltIn({ database, name }: ObjectName): boolean {
  return database === undefined && SHOWN_BUILT_IN_FUNCTIONS.some((shown) => shown.toLowerCase() === name.toLowerCase());
}

function scope(system: boolean, temporary: boolean): Cell[][] {
  return [
    ['is system function', String(system)],
    ['is temporary', String(temporary)],
  ];
}

function printResource({ type, uri }: FunctionResource, policy: SecretPolicy): string {
  return `ResourceUri{resourceType=${type}, uri='${policy.concealText(uri) ?? uri}'}`;
}
