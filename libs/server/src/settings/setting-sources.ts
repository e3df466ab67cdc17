import { type AnnalogError, invalid, parseDuration, parseList, quoteString } from '#domain';
import { readSettingsFile } from './settings-file.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const OUR_PREFIX = 'annalog.';

/** `annalog.data-dir` is `ANNALOG_DATA_DIR`. */
function variableOf(key: string): string {
  return key.toUpperCase().replace(/[.-]/g, '_');
}

/** Looks a key up in the flags, then the environment, then the file. Its errors quote no value, which may be secret. */
export class SettingSources {
  private readonly file: ReadonlyMap<string, string>;
  private readonly flags: ReadonlyMap<string, string>;
  private readonly known = new Set<string>();

  constructor(
    flags: Readonly<Record<string, string>>,
    private readonly environment: Environment,
    file: string | undefined,
  ) {
    this.flags = new Map(Object.entries(flags));
    this.file = file ? readSettingsFile(file) : new Map();
  }

  /** An empty value counts as unset, as in `ANNALOG_ADMIN_TOKEN=`. */
  text(key: string): string | undefined {
    this.known.add(key);
    return [this.flags.get(key), this.environment[variableOf(key)], this.file.get(key)].find(Boolean);
  }

  list(key: string): string[] {
    return parseList(this.text(key));
  }

  url(key: string, schemes: readonly string[]): string | undefined {
    const text = this.text(key);
    const prefixes = schemes.map((scheme) => `${scheme}://`);
    if (text === undefined || prefixes.some((prefix) => text.startsWith(prefix))) return text;
    throw wrong(key, `a URL that starts with ${prefixes.join(' or ')}`);
  }

  integer(key: string, min: number, max: number): number | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const value = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
    if (!(value >= min && value <= max)) throw wrong(key, `a whole number from ${min} to ${max}`);
    return value;
  }

  /** In milliseconds, and short enough for a timer. */
  duration(key: string): number | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const value = parseDuration(text);
    if (!value || value > 24 * 86_400_000) throw wrong(key, 'a duration of up to 24 days, such as 500ms, 30s or 2h');
    return value;
  }

  /** The first choice is the default. */
  choice<const T extends string>(key: string, choices: readonly [T, ...T[]]): T {
    const text = this.text(key)?.toLowerCase() ?? choices[0];
    const chosen = choices.find((choice) => choice === text);
    if (chosen === undefined) throw wrong(key, `one of ${choices.join(', ')}`);
    return chosen;
  }

  flinkKeys(): Record<string, string> {
    return Object.fromEntries([...this.file, ...this.flags].filter(([key]) => !key.startsWith(OUR_PREFIX)));
  }

  refuseUnknownKeys(): void {
    const keys = [...this.flags.keys(), ...this.file.keys()];
    const unknown = keys.find((key) => key.startsWith(OUR_PREFIX) && !this.known.has(key));
    if (unknown === undefined) return;
    throw invalid(`There is no setting ${quoteString(unknown)}. The settings are ${[...this.known].join(', ')}.`);
  }
}

function wrong(key: string, expected: string): AnnalogError {
  return invalid(`The setting ${quoteString(key)} (${variableOf(key)}) must be ${expected}.`);
}
