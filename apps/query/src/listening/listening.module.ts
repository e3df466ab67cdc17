import { Module } from '@nestjs/common';
import { ListenerStatusController } from './listener-status.controller.js';

@Module({ controllers: [ListenerStatusController] })
export class ListeningModule {}
