import { Module } from '@nestjs/common';
import { ListenerControlController } from './listener-control.controller.js';
import { NoticesController } from './notices.controller.js';
import { BusNoticePort, SendNoticeHandler } from './send-notice.command.js';

@Module({
  controllers: [ListenerControlController, NoticesController],
  providers: [SendNoticeHandler, BusNoticePort],
})
export class ListeningModule {}
