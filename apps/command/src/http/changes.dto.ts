import {
  type ColumnPosition,
  type DescribedChange,
  type OptionChange,
  REFRESH_STATUSES,
  type TableChange,
} from '#domain';
import {
  ColumnDto,
  DependencyDto,
  DistributionDto,
  type DtoClass,
  Field,
  isRecord,
  listOf,
  nested,
  oneOf,
  Optional,
  PrimaryKeyDto,
  RefreshHandlerDto,
  satisfying,
  TEXT,
  variant,
  WatermarkDto,
} from '#server';

const POSITION = satisfying(
  {
    oneOf: [
      { type: 'string', enum: ['first'] },
      { type: 'object', required: ['after'], properties: { after: { type: 'string' } }, additionalProperties: false },
    ],
  },
  '"first" or {"after": "<column>"}',
  (value) =>
    value === 'first' || (isRecord(value) && typeof value.after === 'string' && Object.keys(value).length === 1),
);

class SetOptionDto {
  @Field(oneOf(['setOption'])) type!: string;
  @Field(TEXT) key!: string;
  @Field(TEXT) value!: string;
}

class ResetOptionDto {
  @Field(oneOf(['resetOption'])) type!: string;
  @Field(TEXT) key!: string;
}

class SetCommentDto {
  @Field(oneOf(['setComment'])) type!: string;
  @Optional(TEXT, 'Leave it out to remove the comment') comment?: string;
}

class PutColumnDto {
  @Field(oneOf(['addColumn', 'modifyColumn'])) type!: string;
  @Field(nested(ColumnDto)) column!: ColumnDto;
  @Optional(POSITION) position?: ColumnPosition;
}

class ModifyColumnTypeDto {
  @Field(oneOf(['modifyPhysicalColumnType'])) type!: string;
  @Field(TEXT) name!: string;
  @Field(TEXT) newType!: string;
}

class ModifyColumnNameDto {
  @Field(oneOf(['modifyColumnName'])) type!: string;
  @Field(TEXT) name!: string;
  @Field(TEXT) newName!: string;
}

class ModifyColumnCommentDto {
  @Field(oneOf(['modifyColumnComment'])) type!: string;
  @Field(TEXT) name!: string;
  @Optional(TEXT, 'Leave it out to remove the comment') comment?: string;
}

class ModifyColumnPositionDto {
  @Field(oneOf(['modifyColumnPosition'])) type!: string;
  @Field(TEXT) name!: string;
  @Field(POSITION) position!: ColumnPosition;
}

class DropColumnDto {
  @Field(oneOf(['dropColumn'])) type!: string;
  @Field(TEXT) name!: string;
}

class PutWatermarkDto {
  @Field(oneOf(['addWatermark', 'modifyWatermark'])) type!: string;
  @Field(nested(WatermarkDto)) watermark!: WatermarkDto;
}

class PutConstraintDto {
  @Field(oneOf(['addUniqueConstraint', 'modifyUniqueConstraint'])) type!: string;
  @Field(nested(PrimaryKeyDto)) primaryKey!: PrimaryKeyDto;
}

class DropConstraintDto {
  @Field(oneOf(['dropConstraint'])) type!: string;
  @Optional(TEXT, 'Leave it out to drop the primary key whatever its name') name?: string;
}

class PutDistributionDto {
  @Field(oneOf(['addDistribution', 'modifyDistribution'])) type!: string;
  @Field(nested(DistributionDto)) distribution!: DistributionDto;
}

class DropPartDto {
  @Field(oneOf(['dropWatermark', 'dropDistribution'])) type!: string;
}

class ModifyRefreshStatusDto {
  @Field(oneOf(['modifyRefreshStatus'])) type!: string;
  @Field(oneOf(REFRESH_STATUSES)) status!: string;
}

class ModifyRefreshHandlerDto {
  @Field(oneOf(['modifyRefreshHandler'])) type!: string;
  @Field(nested(RefreshHandlerDto)) handler!: RefreshHandlerDto;
}

class ModifyDefinitionQueryDto {
  @Field(oneOf(['modifyDefinitionQuery'])) type!: string;
  @Field(TEXT) query!: string;
  @Optional(listOf(nested(DependencyDto))) dependencies?: DependencyDto[];
}

export const OPTION_CHANGES: Record<OptionChange['type'], DtoClass> = {
  setOption: SetOptionDto,
  resetOption: ResetOptionDto,
};

export const DESCRIBED_CHANGES: Record<DescribedChange['type'], DtoClass> = {
  ...OPTION_CHANGES,
  setComment: SetCommentDto,
};

export const TABLE_CHANGES: Record<TableChange['type'], DtoClass> = {
  ...DESCRIBED_CHANGES,
  addColumn: PutColumnDto,
  modifyColumn: PutColumnDto,
  modifyPhysicalColumnType: ModifyColumnTypeDto,
  modifyColumnName: ModifyColumnNameDto,
  modifyColumnComment: ModifyColumnCommentDto,
  modifyColumnPosition: ModifyColumnPositionDto,
  dropColumn: DropColumnDto,
  addWatermark: PutWatermarkDto,
  modifyWatermark: PutWatermarkDto,
  dropWatermark: DropPartDto,
  addUniqueConstraint: PutConstraintDto,
  modifyUniqueConstraint: PutConstraintDto,
  dropConstraint: DropConstraintDto,
  addDistribution: PutDistributionDto,
  modifyDistribution: PutDistributionDto,
  dropDistribution: DropPartDto,
  modifyRefreshStatus: ModifyRefreshStatusDto,
  modifyRefreshHandler: ModifyRefreshHandlerDto,
  modifyDefinitionQuery: ModifyDefinitionQueryDto,
};

export class OptionChangesDto {
  @Field(listOf(variant(OPTION_CHANGES))) changes!: OptionChange[];
}

export class DescribedChangesDto {
  @Field(listOf(variant(DESCRIBED_CHANGES))) changes!: DescribedChange[];
}

export class TableChangesDto {
  @Field(listOf(variant(TABLE_CHANGES))) changes!: TableChange[];
}

export class RenameDto {
  @Field(TEXT) newName!: string;
}
