import { Injectable } from '@nestjs/common';
import { CommandBus, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import {
  checkMessage,
  checkName,
  checkStorable,
  databaseOfEvent,
  decideRenameOfRuns,
  type Need,
  type Notice,
  type Notices,
} from '#domain';
import { Stores } from '#events';
import { type Caller, GuardedCommand, type NoticePort, Settings } from '#server';
import { sqlAnalyser } from '#sql';
import { maskNotice } from './mask-notice.js';
import { NoticeWriter } from './notice-writer.js';

class SendNotice extends GuardedCommand<void> {
  constructor(
    readonly notice: Notice,
    readonly caller: Caller,
  ) {
    super();
  }

  /** Listeners act on a notice, so one of a temporary object needs no less. */
  needs(): Need[] {
    const { catalog, event } = this.notice;
    return [{ right: 'write', catalog, database: databaseOfEvent(event) }];
  }
}

@CommandHandler(SendNotice)
export class SendNoticeHandler implements ICommandHandler<SendNotice> {
  private readonly writer: NoticeWriter;

  constructor(
    private readonly stores: Stores,
    private readonly settings: Settings,
  ) {
    this.writer = new NoticeWriter(stores.log, settings.limits.writeQueue);
  }

  async execute({ notice, caller }: SendNotice): Promise<void> {
    checkName('catalog', notice.catalog);
    checkStorable(notice, 'the notice');
    checkMessage(notice.message);
    const tools = { policy: this.settings.secretPolicy, keyring: this.stores.keyring, sql: sqlAnalyser };
    await this.writer.append(maskNotice(notice, tools), caller);
    const { catalog, temporary, event } = notice;
    if (event.type !== 'TableRenamed' || temporary) return;
    await this.stores.jobs.commit({ principal: caller.principal }, (state) =>
      decideRenameOfRuns(state, { catalog, ...event.from }, event.to.name),
    );
  }
}

@Injectable()
export class BusNoticePort implements NoticePort {
  constructor(private readonly bus: CommandBus) {}

  as(caller: Caller): Notices {
    return { send: async (notice) => this.bus.execute(new SendNotice(notice, caller)) };
  }
}
