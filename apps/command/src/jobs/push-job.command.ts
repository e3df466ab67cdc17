import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import {
  checkMessage,
  checkName,
  checkObjectName,
  checkStorable,
  decidePush,
  type JobEvent,
  type JobSource,
  type JobsState,
  labelsAmong,
  LIMITS,
  type Need,
  NEED_TO_PUSH,
  type PushResult,
  tooLarge,
} from '#domain';
import { Stores } from '#events';
import { inTurns } from '#pacing';
import { type Caller, GuardedCommand, Settings } from '#server';
import { concealingScript, maskMessage, settingsOfJob } from '#sql';
import { Writers } from '../writing/writers.js';
import type { JobFlags } from './jobs.dto.js';
import { scopesNamedBy } from './named-scopes.js';

export class PushJob extends GuardedCommand<PushResult> {
  constructor(
    readonly caller: Caller,
    readonly name: string,
    readonly source: JobSource,
    readonly flags: JobFlags,
  ) {
    super();
  }

  needs(): Need[] {
    return [NEED_TO_PUSH];
  }
}

@CommandHandler(PushJob)
export class PushJobHandler implements ICommandHandler<PushJob> {
  constructor(
    private readonly stores: Stores,
    private readonly writers: Writers,
    private readonly settings: Settings,
  ) {}

  async execute({ caller, name, source: given, flags: { message, dryRun } }: PushJob): Promise<PushResult> {
    checkPush(name, given, message);
    const { secretPolicy } = this.settings;
    // The same file is the same script, however its checkout ends its lines.
    const text = given.sql.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
    const sql = await inTurns(concealingScript(text, secretPolicy));
    const source = { sql, catalog: given.catalog, database: given.database };
    const scopes = await scopesNamedBy(source, (catalog) => this.writers.find(catalog));
    const script = { ...source, scopes, options: labelsAmong(settingsOfJob(sql)) };

    let change: PushResult['change'] = 'unchanged';
    const decide = (state: JobsState): JobEvent[] => {
      const events = decidePush(state, name, script, caller);
      change = events.length === 0 ? 'unchanged' : state.jobs.get(name)?.script ? 'replaced' : 'created';
      return dryRun ? [] : events;
    };
    const why = message && maskMessage(message, given.sql, secretPolicy);
    await this.stores.jobs.commit({ principal: caller.principal, message: why }, decide);
    return { change };
  }
}

function checkPush(name: string, { sql, catalog, database }: JobSource, message?: string): void {
  checkStorable({ name, sql, catalog, database, message });
  checkObjectName('job', name);
  if (catalog !== undefined) checkName('catalog', catalog);
  if (database !== undefined) checkName('database', database);
  checkMessage(message);
  if (sql.length > LIMITS.jobCharacters)
    throw tooLarge(`A job's script can have ${LIMITS.jobCharacters} characters at most.`);
}
