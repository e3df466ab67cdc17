import { createHash } from 'node:crypto';
import {
  type ColumnStatistics,
  type DecisionTools,
  defineColumnStatistics,
  defineObject,
  defineStatistics,
  type DefinitionOf,
  describe,
  type Described,
  emptyCatalog,
  type Entry,
  type ExpressionAnalyser,
  type InputOf,
  type Kind,
  lenientAnalyser,
  type PartitionSpec,
  SchemaContext,
  SecretKeeper,
  type SecretPolicy,
  type StoredText,
  type TableInput,
  type TableStatistics,
  vouchedTable,
} from '#domain';
import { MEMORY_VAULT } from '../memory-vault.js';

const TABLE_KINDS: readonly unknown[] = [undefined, 'TABLE', 'VIEW', 'MATERIALIZED_TABLE'];
const TEXT_FIELDS = new Set(['name', 'comment', 'expression', 'className', 'uri', 'originalQuery', 'expandedQuery']);
const TEXT_MAPS = new Set(['options', 'properties']);

/** What is read is as it is, even where it looks like our mask. */
class ReadSecrets extends SecretKeeper {
  override protect(_place: string, text: string, masked: string | undefined): StoredText {
    return masked === undefined ? text : MEMORY_VAULT.seal(text, masked);
  }
}

/** Puts what another catalog returned into our form: resolved, complete, and with its secrets sealed. Rubbish throws. */
export class ForeignDefinitions {
  private readonly tools: DecisionTools;

  constructor(analyser: ExpressionAnalyser, policy: SecretPolicy) {
    this.tools = {
      analyser: lenientAnalyser(analyser),
      secrets: new ReadSecrets(policy, MEMORY_VAULT),
      newId: () => '',
    };
  }

  described(value: unknown): Described<StoredText> {
    return describe(plain(value), this.tools.secrets);
  }

  object<K extends Kind>(kind: K, value: unknown): DefinitionOf<K, StoredText> {
    const input = kind === 'table' ? tableIn(plain(value)) : { className: '', ...plain(value) };
    return defineObject(kind, input as InputOf<K>, new SchemaContext(this.tools, emptyCatalog(''), ''));
  }

  statistics(value: unknown): TableStatistics<StoredText> {
    return defineStatistics(plain(value), this.tools.secrets);
  }

  columnStatistics(value: unknown): ColumnStatistics<StoredText> {
    return defineColumnStatistics(plain(value), this.tools.secrets);
  }
}

function tableIn(fields: object): TableInput {
  if (!('columns' in fields && Array.isArray(fields.columns))) throw new Error('A table needs a list of columns.');
  const table = fields as TableInput;
  if (!TABLE_KINDS.includes(table.kind)) throw new Error('The kind must be TABLE, VIEW or MATERIALIZED_TABLE.');
  return vouchedTable(table);
}

export function namesIn(value: unknown): string[] {
  const names = itemsOf(value);
  if (!names.every((name) => typeof name === 'string')) throw new Error('It must be a list of names.');
  return [...new Set(names)];
}

export function specsIn(value: unknown): PartitionSpec[] {
  return itemsOf(value).map((spec) => {
    if (!isTextMap(spec)) throw new Error('Each partition must be a map from its keys to text.');
    return spec;
  });
}

/** Such a catalog has neither ids nor revisions, so the id follows the name and the revision follows the definition. */
export function entryOf<Definition extends object>(
  names: readonly string[],
  definition: Definition,
): Entry<Definition> {
  return { id: idOf(names), revision: digestOf(definition).readUIntBE(0, 6), definition };
}

export function idOf(names: readonly string[]): string {
  return digestOf(names).toString('hex', 0, 16);
}

/** A secret counts by its masked text, so the digest tells nothing of it. */
function digestOf(value: object): Buffer {
  return createHash('sha256').update(JSON.stringify(value)).digest();
}

function itemsOf(value: unknown): unknown[] {
  if (!Array.isArray(value) && !(value instanceof Set)) throw new Error('It must be a list.');
  return [...(value as Iterable<unknown>)];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isTextMap(value: unknown): value is Record<string, string> {
  return isRecord(value) && Object.values(value).every((item) => typeof item === 'string');
}

/** A copy as JSON would carry it, with `null` for "none" left out. */
function plain(value: unknown): object {
  if (!isRecord(value)) throw new Error('It must be an object.');
  const json = JSON.stringify(value, (_, item: unknown): unknown =>
    item instanceof Map ? Object.fromEntries(item) : item,
  );
  return checked(JSON.parse(json) as Record<string, unknown>);
}

function checked(record: Record<string, unknown>): object {
  const fields = Object.entries(record).filter(([field, value]) => value !== null || field === 'type');
  return Object.fromEntries(fields.map(([field, value]) => [field, checkedField(field, value)]));
}

function checkedField(field: string, value: unknown): unknown {
  if (TEXT_FIELDS.has(field) && typeof value !== 'string') throw new Error(`Its ${field} must be text.`);
  if (TEXT_MAPS.has(field) && !isTextMap(value)) throw new Error(`Its ${field} must be a map of text.`);
  if (Array.isArray(value)) return value.map((item: unknown) => (isRecord(item) ? checked(item) : item));
  if (!isRecord(value) || TEXT_MAPS.has(field)) return value;
  // The keys of column statistics are the user's names, not fields.
  if (field === 'columns') return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item)]));
  return checked(value);
}
