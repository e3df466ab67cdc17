import { type AnnalogError, invalid, type Options, ownValue, parseDuration, parseList, quoteString } from '#domain';

const LONGEST_DURATION_MS = 86_400_000;

/** Reads the options of one listener. Its errors quote no value, which may be secret. */
export class ListenerOptions {
  private readonly asked = new Set<string>();

  constructor(
    private readonly listener: string,
    private readonly options: Options,
  ) {}

  text(key: string): string | undefined {
    this.asked.add(key);
    return ownValue(this.options, key);
  }

  list(key: string): string[] | undefined {
    const items = parseList(this.text(key));
    return items.length > 0 ? items : undefined;
  }

  duration(key: string, defaultMs: number): number {
    const text = this.text(key);
    const ms = text === undefined ? defaultMs : parseDuration(text);
    if (!ms || ms > LONGEST_DURATION_MS) throw this.wrong(key, 'a duration of up to a day, such as 500ms or 30s');
    return ms;
  }

  /** The first choice is the default. */
  choice<const T extends string>(key: string, choices: readonly [T, ...T[]]): T {
    const text = this.text(key) ?? choices[0];
    const chosen = choices.find((choice) => choice === text);
    if (chosen === undefined) throw this.wrong(key, `one of ${choices.join(', ')}`);
    return chosen;
  }

  /** Those that have not been asked for. */
  get rest(): Options {
    return Object.fromEntries(Object.entries(this.options).filter(([key]) => !this.asked.has(key)));
  }

  refuseRest(): void {
    const [unknown] = Object.keys(this.rest);
    if (unknown === undefined) return;
    const own = [...this.asked].join(', ') || 'none';
    throw invalid(`There is no setting ${this.nameOf(unknown)}. This listener's own options are: ${own}.`);
  }

  wrong(key: string, expected: string): AnnalogError {
    return invalid(`The setting ${this.nameOf(key)} must be ${expected}.`);
  }

  private nameOf(key: string): string {
    return quoteString(`annalog.listeners.${this.listener}.${key}`);
  }
}
