import { MaskedParams, PageDto } from '#api';
import {
  type Drop,
  type DroppedObject,
  type FormerName,
  type Lifetime,
  LIFETIME_LIMITS,
  OBJECT_KINDS,
  type ObjectKind,
  type Page,
  type Standing,
} from '#domain';
import { type Exactly, Field, FLAG, integer, listOf, nested, oneOf, Optional, TEXT } from '#server';
import { RecentParams } from './history.dto.js';
import type { DroppedRequest } from './read-dropped.query.js';

export class LifetimeParams extends MaskedParams {
  @Optional(TEXT, 'Chooses among the objects that have ever had this name') id?: string;
}

export class DroppedParams extends RecentParams implements Exactly<DroppedRequest, DroppedParams> {
  @Optional(TEXT, 'A part of the name') q?: string;
}

// The rest describe answers for the OpenAPI document.

class DropDto implements Exactly<Drop, DropDto> {
  @Field(integer(0), { description: 'Of the commit that dropped it' }) revision!: number;
  @Field(integer(-1), { description: 'Of the commit before, to read it or to restore it' }) previousRevision!: number;
  @Field(TEXT) timestamp!: string;
  @Field(TEXT) principal!: string;
  @Optional(TEXT, 'For whom the principal said that it acted. It is not verified') onBehalfOf?: string;
}

class StandingDto implements Exactly<Standing, StandingDto> {
  @Field(TEXT) id!: string;
  @Field(oneOf(OBJECT_KINDS)) kind!: ObjectKind;
  @Field(TEXT, { description: 'If it does not exist, the name that it had last or gets first' }) name!: string;
  @Field(FLAG) exists!: boolean;
  @Optional(nested(DropDto), 'Absent if it exists, or is yet to be created') drop?: DropDto;
}

class FormerNameDto implements Exactly<FormerName, FormerNameDto> {
  @Field(TEXT) name!: string;
  @Field(FLAG, { description: 'Whether another object has it' }) isTaken!: boolean;
}

export class LifetimeDto extends StandingDto implements Exactly<Lifetime, LifetimeDto> {
  @Field(nested(StandingDto)) today!: StandingDto;
  @Field(listOf(nested(FormerNameDto)), { description: `From its last ${LIFETIME_LIMITS.renames} renames and drops` })
  formerNames!: FormerNameDto[];
  @Field(listOf(integer(0)), { description: `The revisions of its last ${LIFETIME_LIMITS.changes} events` })
  changes!: number[];
  @Optional(nested(StandingDto), 'Another object, which has its name') holder?: StandingDto;
  @Optional(nested(StandingDto), 'Another object, which had its name before, as it is today') predecessor?: StandingDto;
}

class DroppedObjectDto extends DropDto implements Exactly<DroppedObject, DroppedObjectDto> {
  @Field(TEXT) catalog!: string;
  @Optional(TEXT, 'Absent for a catalog') database?: string;
  @Optional(TEXT, 'Absent for a catalog or a database') name?: string;
  @Field(oneOf(OBJECT_KINDS)) kind!: ObjectKind;
  @Field(TEXT) id!: string;
}

export class DroppedDto extends PageDto implements Exactly<Page<DroppedObject>, DroppedDto> {
  @Field(listOf(nested(DroppedObjectDto))) items!: DroppedObjectDto[];
}
