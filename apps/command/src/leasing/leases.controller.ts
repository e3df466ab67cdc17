import { Body, Controller, HttpCode, Post } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { Field, FLAG, LeasePort, NothingDto, satisfying } from '#server';

export const ID = satisfying(
  { type: 'string' },
  'up to 64 letters, digits and hyphens',
  (value) => typeof value === 'string' && /^[a-z0-9-]{1,64}$/i.test(value),
);

class ClaimDto {
  @Field(ID) lease!: string;
  @Field(ID) claimant!: string;
}

class ClaimedDto {
  @Field(FLAG, { description: 'Otherwise the claimant waits in the queue' }) held!: boolean;
}

@ApiTags('leases')
@Controller('/v1/leases')
export class LeasesController {
  constructor(private readonly leases: LeasePort) {}

  @Post('claim')
  @HttpCode(200)
  @ApiOperation({ summary: 'For a gateway that runs apart: ask for its turn to write to a catalog of another type' })
  @ApiOkResponse({ type: ClaimedDto })
  async claim(@Body() { lease, claimant }: ClaimDto): Promise<ClaimedDto> {
    return { held: await this.leases.claim(lease, claimant) };
  }

  @Post('release')
  @HttpCode(200)
  @ApiOperation({ summary: 'For a gateway that runs apart: give up that turn' })
  @ApiOkResponse({ type: NothingDto })
  async release(@Body() { lease, claimant }: ClaimDto): Promise<NothingDto> {
    await this.leases.release(lease, claimant);
    return {};
  }
}
