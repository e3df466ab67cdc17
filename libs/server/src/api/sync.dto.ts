import { ALL_KINDS, SYNC_STATES, type SyncStatus, type Unrecorded } from '#domain';
import type { Exactly } from '../validation/dto.js';
import { Field, integer, listOf, nested, oneOf, Optional, TEXT } from '../validation/fields.js';

export class UnrecordedDto implements Exactly<Unrecorded, UnrecordedDto> {
  @Field(oneOf(['database', ...ALL_KINDS])) kind!: Unrecorded['kind'];
  @Field(TEXT) database!: string;
  @Field(TEXT) name!: string;
  @Field(TEXT) reason!: string;
}

export class SyncStatusDto implements Exactly<SyncStatus, SyncStatusDto> {
  @Field(oneOf(SYNC_STATES)) state!: SyncStatus['state'];
  @Optional(TEXT, 'When the last sync began') attemptedAt?: string;
  @Optional(TEXT, 'When the last sync began that did not fail') syncedAt?: string;
  @Optional(TEXT, 'Why the last sync failed') error?: string;
  @Optional(integer(0), 'Of the descriptor that the last sync used') descriptorRevision?: number;
  @Field(integer(0), { description: 'How many objects could not be read or stored' }) unrecordedCount!: number;
  @Field(listOf(nested(UnrecordedDto)), { description: 'The first of those' }) unrecorded!: UnrecordedDto[];
}
