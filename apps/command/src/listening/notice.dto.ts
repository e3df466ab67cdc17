import { DESCRIBED_CHANGES, forPlainKinds, PATH, type SharedFields, TABLE_CHANGES } from '#api';
import type { Notice, NoticeEvent } from '#domain';
import {
  DescribedDto,
  type Exactly,
  Field,
  FLAG,
  listOf,
  nested,
  Optional,
  TABLE_KIND,
  TableDto,
  TEXT,
  variant,
  variantsOf,
} from '#server';
import { NoticeBreaksDto } from './breaks.dto.js';

const name = Field(TEXT);
const path = Field(PATH);
const RENAMED = { from: path, to: path };

const EVENTS = variantsOf<NoticeEvent>({
  DatabaseCreated: { name, database: Field(nested(DescribedDto)) },
  DatabaseAltered: {
    name,
    database: Optional(nested(DescribedDto)),
    changes: Optional(listOf(variant(DESCRIBED_CHANGES))),
  },
  DatabaseDropped: { name, cascade: Optional(FLAG) },
  TableCreated: { path, table: Field(nested(TableDto)) },
  TableAltered: { path, table: Optional(nested(TableDto)), changes: Optional(listOf(variant(TABLE_CHANGES))) },
  TableRenamed: { ...RENAMED, kind: Optional(TABLE_KIND) },
  TableDropped: { path, kind: Optional(TABLE_KIND) },
  ...forPlainKinds<NoticeEvent>(({ kind, title, canRename, definition, changes }) => ({
    [`${title}Created`]: { path, [kind]: Field(nested(definition)) } satisfies SharedFields<NoticeEvent, '', 'Created'>,
    [`${title}Altered`]: {
      path,
      [kind]: Optional(nested(definition)),
      changes: Optional(listOf(variant(changes))),
    } satisfies SharedFields<NoticeEvent, '', 'Altered'>,
    ...(canRename && { [`${title}Renamed`]: RENAMED satisfies SharedFields<NoticeEvent, '', 'Renamed'> }),
    [`${title}Dropped`]: { path } satisfies SharedFields<NoticeEvent, '', 'Dropped'>,
  })),
});

export class NoticeDto implements Exactly<Notice, NoticeDto> {
  @Field(TEXT) catalog!: string;
  @Field(FLAG, { optional: true }) temporary = false;
  @Field(variant(EVENTS)) event!: NoticeEvent;
  @Optional(FLAG, 'Whether the change is a breaking one, if the sender can tell') breaking?: boolean;
  @Optional(nested(NoticeBreaksDto), 'What it breaks, if the sender can tell') breaks?: NoticeBreaksDto;
  @Optional(TEXT, 'The SQL. It is recorded reprinted, masked and without comments') statement?: string;
  @Optional(TEXT, 'Why') message?: string;
}
