import { Global, Module } from '@nestjs/common';
import { NoticePort } from '#server';
import { ListenerControlController } from './listener-control.controller.js';
import { NoticesController } from './notices.controller.js';
import { BusNoticePort, SendNoticeHandler } from './send-notice.command.js';

@Global()
@Module({
  controllers: [ListenerControlController, NoticesController],
  providers: [SendNoticeHandler, { provide: NoticePort, useClass: BusNoticePort }],
  exports: [NoticePort],
})
export class ListeningModule {}
