import { Module } from '@nestjs/common';
import { Relay } from './relay.js';

/** The log to Kafka, and the host of the configured listeners. */
@Module({ providers: [Relay] })
export class RelayModule {}
