import type { Completion, CompletionSource } from '@codemirror/autocomplete';
import { quoteName, splitPath } from '#domain';
import { RESERVED_WORDS } from '#sql';
import type { Target } from '../api/sql.js';
import { type Mention, mentionsIn } from './mentions.js';
import { type Named, ScriptNames } from './script-names.js';
import { statementsIn } from './statements.js';

const NAME = '(?:`(?:[^`\\n]|``)+`|[\\p{L}\\p{N}_$]+)';
const BEFORE_CURSOR = new RegExp(`((?:${NAME}\\.)*)(\`[^\`\\s]*|[\\p{L}\\p{N}_$]*)$`, 'u');

/** The most tables of one statement whose columns are read. */
const MENTIONS = 20;

/** Offers the names that hold at the cursor, after the statements before it. `target` is where the script starts. */
export function nameCompletion(target: () => Target): CompletionSource {
  return async ({ state, pos }) => {
    const line = state.sliceDoc(Math.max(state.doc.lineAt(pos).from, pos - 800), pos);
    const [whole = '', qualifier = '', typed = ''] = BEFORE_CURSOR.exec(line) ?? [];
    const isQuoted = typed.startsWith('`');
    // A half-typed name would take the word after its dot, or with its backtick all the rest, as its own.
    const start = pos - whole.length;
    const to = isQuoted && state.sliceDoc(pos, pos + 1) === '`' ? pos + 1 : pos;
    const statements = statementsIn(`${state.sliceDoc(0, start)}_${state.sliceDoc(to)}`);
    const before = statements.filter(({ end }) => end <= start);
    const names = await ScriptNames.after(before, target());
    const mentions = mentionsIn(statements[before.length]?.text ?? '').filter(({ path }) => path.join() !== '_');

    const found = await (qualifier
      ? qualified(splitPath(qualifier.slice(0, -1)) ?? [], mentions, names)
      : unqualified(mentions, names));
    const options = found.map((option) => {
      const quoted = quoteName(option.label);
      if (isQuoted) return { ...option, label: quoted.slice(0, to > pos ? -1 : undefined) };
      const isPlain = /^[A-Za-z_]\w*$/.test(option.label) && !RESERVED_WORDS.has(option.label.toUpperCase());
      return isPlain ? option : { ...option, apply: quoted };
    });
    return { from: pos - typed.length, options, validFor: isQuoted ? /^`[^`]*$/ : /^\w*$/ };
  };
}

async function unqualified(mentions: readonly Mention[], names: ScriptNames): Promise<Completion[]> {
  const aliases = mentions.flatMap(({ alias }) => (alias === undefined ? [] : { name: alias, detail: 'alias' }));
  const [columns, others] = await Promise.all([columnsOf(mentions, names), membersOf(names.readingsOf([]), names)]);
  return [...optionsOf([...columns, ...aliases], 2), ...optionsOf(others, 1)];
}

/** An alias, or the last name of a table of the statement, hides whatever else has that name. */
async function qualified(
  qualifier: readonly string[],
  mentions: readonly Mention[],
  names: ScriptNames,
): Promise<Completion[]> {
  const meant = mentions.filter(({ path, alias }) => qualifier.length === 1 && (alias ?? path.at(-1)) === qualifier[0]);
  const columns = await columnsOf(meant, names);
  return optionsOf(columns.length > 0 ? columns : await membersOf(names.readingsOf(qualifier), names), 1);
}

function columnsOf(mentions: readonly Mention[], names: ScriptNames): Promise<Named[]> {
  const readings = mentions.slice(0, MENTIONS).flatMap(({ path }) => names.readingsOf(path));
  return membersOf(
    readings.filter(({ length }) => length === 3),
    names,
  );
}

async function membersOf(paths: readonly (readonly string[])[], names: ScriptNames): Promise<Named[]> {
  return (await Promise.all(paths.map((path) => names.membersOf(path)()))).flat();
}

function optionsOf(members: readonly Named[], boost: number): Completion[] {
  return members.map(({ name, detail }) => ({ label: name, detail, boost }));
}
