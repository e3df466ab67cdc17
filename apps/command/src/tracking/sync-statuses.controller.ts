import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { SyncStatus } from '#domain';
import { DIRECTORY, Field, nested, Optional, SyncStatusDto, SyncStatusPort } from '#server';
import { ID } from '../leasing/leases.controller.js';

class StatusRequestDto {
  @Field(ID) catalogId!: string;
  @Optional(nested(SyncStatusDto)) status?: SyncStatusDto;
}

/** For a gateway that runs apart. It is no part of the public API. */
@ApiExcludeController()
@Controller(DIRECTORY)
export class SyncStatusesController {
  constructor(private readonly statuses: SyncStatusPort) {}

  @Post('sync-status')
  @HttpCode(200)
  async exchange(@Body() { catalogId, status }: StatusRequestDto): Promise<SyncStatus> {
    if (status) await this.statuses.write(catalogId, status);
    return status ?? this.statuses.read(catalogId);
  }
}
