import { Controller, Get, Injectable } from '@nestjs/common';
import { ApiOkResponse, ApiOperation, ApiTags } from '@nestjs/swagger';
import { messageOf, unavailable } from '#domain';
import { Field, oneOf } from '../validation/fields.js';

/** Each role registers a check of what it depends on. */
@Injectable()
export class Readiness {
  private readonly checks = new Map<string, () => Promise<unknown>>();

  dependOn(name: string, check: () => Promise<unknown>): void {
    this.checks.set(name, check);
  }

  async failures(): Promise<string[]> {
    const outcomes = [...this.checks].map(([name, check]) =>
      check().then(
        () => [],
        (error: unknown) => [`The ${name} is not ready. ${messageOf(error)}`],
      ),
    );
    return (await Promise.all(outcomes)).flat();
  }
}

class HealthDto {
  @Field(oneOf(['ok'])) status!: 'ok';
}

@ApiTags('health')
@ApiOkResponse({ type: HealthDto })
@Controller('/health')
export class HealthController {
  constructor(private readonly readiness: Readiness) {}

  @Get('live')
  @ApiOperation({ summary: 'Whether the process runs' })
  live(): HealthDto {
    return { status: 'ok' };
  }

  @Get('ready')
  @ApiOperation({ summary: 'Whether its stores answer' })
  async ready(): Promise<HealthDto> {
    const failures = await this.readiness.failures();
    if (failures.length > 0) throw unavailable(failures.join(' '));
    return { status: 'ok' };
  }
}
