import type { ArgumentMetadata, PipeTransform } from '@nestjs/common';
import { type DtoClass, readDto } from './dto.js';

/** Gives every `@Body()`, `@Query()` and `@Param()` to its handler as a validated instance of its class. */
export class DtoPipe implements PipeTransform {
  transform(value: unknown, { type, metatype }: ArgumentMetadata): unknown {
    return type === 'custom' ? value : readDto(metatype as DtoClass, value ?? {}, type);
  }
}
