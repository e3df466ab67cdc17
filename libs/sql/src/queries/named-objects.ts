import type { Dependency } from '#domain';
import { type Expression, simpleNameOf } from '../expressions/expression.js';
import { isBuiltIn } from '../functions/built-in-names.js';
import type { FoundFunction, FoundModel, FoundTable, QueryEnvironment } from './environment.js';
import type { Query, SingleSource, TableArgument } from './query.js';

type Name = readonly string[];

/** The objects of one kind, each looked up once. */
class Lookups<Found> {
  private readonly found = new Map<string, Found | undefined>();

  constructor(private readonly lookUp: (name: Name) => Promise<Found | undefined>) {}

  async load(name: Name): Promise<void> {
    const key = JSON.stringify(name);
    if (name.length <= 3 && !this.found.has(key)) this.found.set(key, await this.lookUp(name));
  }

  get(name: Name): Found | undefined {
    return this.found.get(JSON.stringify(name));
  }
}

/** What queries name, fetched ahead of their analysis, so that it never has to wait. */
export class NamedObjects {
  readonly table: Lookups<FoundTable>;
  readonly function: Lookups<FoundFunction>;
  readonly model: Lookups<FoundModel>;

  constructor(environment: QueryEnvironment) {
    this.table = new Lookups((name) => environment.table(name));
    this.function = new Lookups((name) => environment.function(name));
    this.model = new Lookups((name) => environment.model(name));
  }

  async load(query: Query): Promise<void> {
    for (const [kind, name] of namesIn(query)) await this[kind].load(name);
  }
}

/** A tree is plain data, so this needs no case for each clause, and cannot miss one. */
function* namesIn(query: Query): Generator<[Dependency['kind'], Name]> {
  const parts: object[] = [query];
  for (const part of parts) {
    const node = part as Expression | SingleSource | TableArgument;
    if (node.kind === 'table' || node.kind === 'function' || node.kind === 'model') yield [node.kind, node.name];
    if (node.kind === 'call' && !isBuiltIn(simpleNameOf(node))) yield ['function', node.name];
    for (const value of Object.values<unknown>({ ...part })) if (typeof value === 'object' && value) parts.push(value);
  }
}
