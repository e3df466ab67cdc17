import {
  type ObjectPath,
  type Options,
  quoteString,
  same,
  Secret,
  SecretPolicy,
  type StoredText,
  type Vault,
} from '#domain';
import { printString } from '../lexing/string-literal.js';

export interface Migration {
  readonly statements: readonly string[];
  /** What the statements leave undone, each after the path of its object and a colon. */
  readonly notes: readonly string[];
  /** The notes as comments, and then the statements. */
  readonly sql: string;
  /** The tables and views that it creates. */
  readonly created: readonly ObjectPath[];
}

/** What one difference needs. Each part runs at its own point in the ordered changes. */
export interface Steps {
  /** The statement that removes what is there, if it must go. What stays is renamed as needed. */
  readonly drop?: string;
  /** The statements that create or alter it, under its later name. */
  readonly build: readonly string[];
}

export const NOTHING: Steps = { build: [] };

export function altering(head: string, clauses: readonly string[]): Steps {
  return { build: clauses.map((clause) => `${head} ${clause}`) };
}

/** A script masks nothing when it prints, since it holds a secret only if it was given the vault. */
export const NO_MASKING: SecretPolicy = new (class extends SecretPolicy {
  override conceal(): undefined {
    return undefined;
  }

  override concealText(): undefined {
    return undefined;
  }
})();

/** What the statements of a migration create, and what they cannot say. */
export class Script {
  readonly created: ObjectPath[] = [];
  readonly notes = new Set<string>();

  constructor(
    readonly catalog: string,
    private readonly vault?: Vault,
    private readonly reveals = false,
  ) {}

  note(path: string, text: string): void {
    this.notes.add(`${path}: ${text}`);
  }

  same(a: unknown, b: unknown): boolean {
    return same(a, b, this.vault);
  }

  /** Nothing for a secret that may not be shown. Its mask would be refused, or would keep the wrong value. */
  open(text: StoredText): string | undefined {
    if (!(text instanceof Secret)) return text;
    return this.reveals ? this.vault?.open(text) : undefined;
  }

  openOptions(path: string, options: Options<StoredText>): Options {
    return Object.fromEntries(
      Object.entries(options).flatMap(([key, stored]) => {
        const value = this.open(stored);
        if (value === undefined) this.note(path, `The option ${quoteString(key)} is a secret. Set it yourself.`);
        return value === undefined ? [] : [[key, value]];
      }),
    );
  }

  /** The clauses of an ALTER that turn one set of options into the other. */
  optionClauses(path: string, before: Options<StoredText>, after: Options<StoredText>, reset = 'RESET'): string[] {
    const gone = Object.keys(before).filter((key) => !Object.hasOwn(after, key));
    const changed = Object.entries(after).filter(
      ([key, value]) => !Object.hasOwn(before, key) || !this.same(before[key], value),
    );
    const set = this.openOptions(path, Object.fromEntries(changed));
    return [
      ...(Object.keys(set).length > 0 ? [`SET ${printOptions(set)}`] : []),
      ...(gone.length > 0 ? [`${reset} (${gone.map(printString).join(', ')})`] : []),
    ];
  }
}

/** The notes as comments, and then the statements. */
export function* linesOfScript(notes: readonly string[], statements: Iterable<string>): Generator<string> {
  // A name may hold a line break, which would end the comment.
  for (const note of notes) yield `-- ${note.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}\n`;
  for (const statement of statements) yield `${statement};\n`;
}

export function printOptions(options: Options): string {
  const pairs = Object.entries(options).map(([key, value]) => `${printString(key)} = ${printString(value)}`);
  return `(${pairs.join(', ')})`;
}

/** With a space before it, or nothing. */
export function withClause(options: Options): string {
  return Object.keys(options).length > 0 ? ` WITH ${printOptions(options)}` : '';
}

export function commentClauses(before: string | undefined, after: string | undefined): string[] {
  if (before === after) return [];
  return [after === undefined ? 'RESET COMMENT' : `SET COMMENT ${printString(after)}`];
}
