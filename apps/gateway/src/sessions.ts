import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { loggedCatalogs } from '#catalogs';
import { AnnalogError } from '#domain';
import { type Caller, CommandPort, NoticePort, QueryPort, Settings } from '#server';
import { TableEnvironment } from '#session';

/** Beyond this, the session that has been idle longest makes room. */
const MAX_SESSIONS = 10_000;

interface Session {
  readonly principal: string;
  readonly environment: TableEnvironment;
}

/** This node's SQL sessions. Each belongs to one principal, and expires when idle. */
@Injectable()
export class Sessions {
  private readonly sessions: LRUCache<string, Session>;

  constructor(
    private readonly commands: CommandPort,
    private readonly queries: QueryPort,
    private readonly notices: NoticePort,
    private readonly settings: Settings,
  ) {
    const ttl = settings.sessionIdleMs;
    this.sessions = new LRUCache({ max: MAX_SESSIONS, ttl, ttlAutopurge: true, updateAgeOnGet: true });
    // A bad setting for sessions stops the start, rather than every session.
    this.newEnvironment({ principal: 'system' });
  }

  newEnvironment(caller: Caller): TableEnvironment {
    return new TableEnvironment({
      logged: loggedCatalogs(this.commands.as(caller), this.queries.as(caller)),
      notices: this.notices.as(caller),
      policy: this.settings.secretPolicy,
      inMemoryDefaultCatalog: this.settings.inMemoryDefaultCatalog,
      configuration: this.settings.sessionConfiguration,
    });
  }

  open(caller: Caller): string {
    const id = randomUUID();
    this.sessions.set(id, { principal: caller.principal, environment: this.newEnvironment(caller) });
    return id;
  }

  find(id: string, caller: Caller): TableEnvironment {
    const session = this.sessions.get(id);
    if (session?.principal === caller.principal) return session.environment;
    throw new AnnalogError('not_found', 'There is no such session. It may have expired, or the server restarted.');
  }

  close(id: string, caller: Caller): void {
    this.find(id, caller);
    this.sessions.delete(id);
  }
}
