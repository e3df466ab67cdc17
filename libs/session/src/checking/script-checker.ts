import type { WriteStatement } from '#sql';
import { ScriptRun } from '../script-run.js';
import { type EnvironmentSettings, Session } from '../session.js';

/** A session for tools that go through a file statement by statement. */
export class ScriptChecker {
  private readonly session: Session;

  constructor(settings: EnvironmentSettings) {
    this.session = new Session(settings);
  }

  /** As USE, but the database need not exist. */
  moveTo(catalog: string, database: string): void {
    this.session.current = { catalog, database };
  }

  /** `write` is what `text` has been parsed as. */
  async run(text: string, write: WriteStatement): Promise<void> {
    await new ScriptRun(this.session, text, {}).run([
      { statement: { kind: 'write', write }, start: 0, end: text.length },
    ]);
  }
}
