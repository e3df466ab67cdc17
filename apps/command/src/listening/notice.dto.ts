import type { Notice, NoticeEvent, NoticeType, ObjectPath } from '#domain';
import {
  DescribedDto,
  type DtoClass,
  Field,
  FLAG,
  FunctionDto,
  listOf,
  ModelDto,
  nested,
  oneOf,
  Optional,
  TABLE_KIND,
  TableDto,
  TEXT,
  variant,
} from '#server';
import { DESCRIBED_CHANGES, OPTION_CHANGES, TABLE_CHANGES } from '../http/changes.dto.js';
import { PATH } from '../http/commands.dto.js';

class OfDatabaseDto {
  @Field(TEXT) name!: string;
}

class OfObjectDto {
  @Field(PATH) path!: ObjectPath;
}

class RenamedDto {
  @Field(PATH) from!: ObjectPath;
  @Field(PATH) to!: ObjectPath;
}

class DatabaseCreatedDto extends OfDatabaseDto {
  @Field(oneOf(['DatabaseCreated'])) type!: string;
  @Field(nested(DescribedDto)) database!: object;
}

class DatabaseAlteredDto extends OfDatabaseDto {
  @Field(oneOf(['DatabaseAltered'])) type!: string;
  @Optional(nested(DescribedDto)) database?: object;
  @Optional(listOf(variant(DESCRIBED_CHANGES))) changes?: object[];
}

class DatabaseDroppedDto extends OfDatabaseDto {
  @Field(oneOf(['DatabaseDropped'])) type!: string;
  @Optional(FLAG) cascade?: boolean;
}

class TableCreatedDto extends OfObjectDto {
  @Field(oneOf(['TableCreated'])) type!: string;
  @Field(nested(TableDto)) table!: object;
}

class TableAlteredDto extends OfObjectDto {
  @Field(oneOf(['TableAltered'])) type!: string;
  @Optional(nested(TableDto)) table?: object;
  @Optional(listOf(variant(TABLE_CHANGES))) changes?: object[];
}

class TableRenamedDto extends RenamedDto {
  @Field(oneOf(['TableRenamed'])) type!: string;
  @Optional(TABLE_KIND) kind?: string;
}

class TableDroppedDto extends OfObjectDto {
  @Field(oneOf(['TableDropped'])) type!: string;
  @Optional(TABLE_KIND) kind?: string;
}

class FunctionCreatedDto extends OfObjectDto {
  @Field(oneOf(['FunctionCreated'])) type!: string;
  @Field(nested(FunctionDto)) function!: object;
}

class FunctionAlteredDto extends OfObjectDto {
  @Field(oneOf(['FunctionAltered'])) type!: string;
  @Optional(nested(FunctionDto)) function?: object;
  @Optional(listOf(variant(OPTION_CHANGES))) changes?: object[];
}

class FunctionDroppedDto extends OfObjectDto {
  @Field(oneOf(['FunctionDropped'])) type!: string;
}

class ModelCreatedDto extends OfObjectDto {
  @Field(oneOf(['ModelCreated'])) type!: string;
  @Field(nested(ModelDto)) model!: object;
}

class ModelAlteredDto extends OfObjectDto {
  @Field(oneOf(['ModelAltered'])) type!: string;
  @Optional(nested(ModelDto)) model?: object;
  @Optional(listOf(variant(DESCRIBED_CHANGES))) changes?: object[];
}

class ModelRenamedDto extends RenamedDto {
  @Field(oneOf(['ModelRenamed'])) type!: string;
}

class ModelDroppedDto extends OfObjectDto {
  @Field(oneOf(['ModelDropped'])) type!: string;
}

const EVENTS: Record<NoticeType, DtoClass> = {
  DatabaseCreated: DatabaseCreatedDto,
  DatabaseAltered: DatabaseAlteredDto,
  DatabaseDropped: DatabaseDroppedDto,
  TableCreated: TableCreatedDto,
  TableAltered: TableAlteredDto,
  TableRenamed: TableRenamedDto,
  TableDropped: TableDroppedDto,
  FunctionCreated: FunctionCreatedDto,
  FunctionAltered: FunctionAlteredDto,
  FunctionDropped: FunctionDroppedDto,
  ModelCreated: ModelCreatedDto,
  ModelAltered: ModelAlteredDto,
  ModelRenamed: ModelRenamedDto,
  ModelDropped: ModelDroppedDto,
};

export class NoticeDto implements Notice {
  @Field(TEXT) catalog!: string;
  @Optional(FLAG) temporary = false;
  @Field(variant(EVENTS)) event!: NoticeEvent;
  @Optional(TEXT, 'The SQL. It is recorded reprinted, masked and without comments') statement?: string;
}
