import { Module } from '@nestjs/common';
import { Sessions } from './sessions.js';
import { SqlController } from './sql.controller.js';

/** Hosts SQL sessions, on whatever provides `CommandPort` and `QueryPort`. */
@Module({ controllers: [SqlController], providers: [Sessions] })
export class GatewayModule {}
