import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  UseInterceptors,
} from '@nestjs/common';
import { ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { map, type Observable } from 'rxjs';
import {
  type Answer,
  HISTORY_EXTRAS,
  HISTORY_ORDERS,
  type HistoryRequest,
  MAX_PAGE_SIZE,
  type PageRequest,
  type ReadOptions,
} from '#domain';
import {
  CheckedOnBus,
  type DtoClass,
  type Exactly,
  type FieldKind,
  fromText,
  INSTANT,
  integer,
  oneOf,
  Optional,
  satisfying,
  TEXT,
} from '#server';

/** For an answer that never shows a secret. */
export class MaskedParams implements Exactly<Omit<ReadOptions, 'secrets'>, MaskedParams> {
  @Optional(INSTANT, 'Read the past: ISO 8601 with a zone, or epoch milliseconds') asOf?: number;
  @Optional(fromText(integer(0)), 'Read the past. A revision inside a commit rounds down') revision?: number;
  @Optional(oneOf(['strong', 'eventual']), '`eventual` does not wait for the read model')
  consistency?: ReadOptions['consistency'];
}

export class ReadParams extends MaskedParams implements Exactly<ReadOptions, ReadParams> {
  @Optional(oneOf(['mask', 'reveal', 'copy']), '`copy` reveals too, but leaves references to named secrets as they are')
  secrets?: ReadOptions['secrets'];
}

export class ListParams extends ReadParams implements Exactly<ReadOptions & PageRequest, Omit<ListParams, 'page'>> {
  @Optional(fromText(integer(1, MAX_PAGE_SIZE)), 'The most is the default') pageSize?: number;
  @Optional(TEXT, 'The `nextPageToken` of the page before') pageToken?: string;

  get page(): PageRequest {
    return { pageSize: this.pageSize, pageToken: this.pageToken };
  }
}

/** A query parameter that lists some of these, with commas between. */
export function someOf<Choice extends string>(choices: readonly Choice[]): FieldKind<Choice[]> {
  const list = satisfying(
    { type: 'string', example: choices.join() },
    `a comma-separated list of ${choices.slice(0, -1).join(', ')} and ${String(choices.at(-1))}`,
    (value) => (value as Choice[]).every((item) => choices.includes(item)),
  );
  return { ...list, convert: (value) => [...new Set(String(value).split(','))] };
}

export class HistoryParams extends ListParams {
  @Optional(TEXT, 'Chooses among the objects that have ever had this name') id?: string;
  @Optional(oneOf(HISTORY_ORDERS), 'Which come first. The default is `oldest`') order?: HistoryRequest['order'];
}

export class TableHistoryParams
  extends HistoryParams
  implements Exactly<ReadOptions & Omit<HistoryRequest, 'subject'>, Omit<TableHistoryParams, 'page'>>
{
  @Optional(someOf(HISTORY_EXTRAS), 'Also list changes to these') include?: HistoryRequest['include'];
}

/** An `Answer` is JSON already, so it goes out as it is. */
class SendAnswer implements NestInterceptor<Answer, string> {
  intercept(context: ExecutionContext, next: CallHandler<Answer>): Observable<string> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    return next.handle().pipe(map((answer) => prepareReply(reply, answer)));
  }
}

export function prepareReply<Json>(reply: FastifyReply, { json, revision }: Answer<Json>): Json {
  reply.type('application/json; charset=utf-8').header('cache-control', 'no-store');
  if (revision !== undefined) reply.header('etag', `"${revision}"`);
  return json;
}

/** For a route of the query role alone, whose handler puts a query on the bus. */
export function Reads(summary: string, type: DtoClass): MethodDecorator {
  const answer = ApiOkResponse({ type, description: 'Found' });
  return applyDecorators(CheckedOnBus, UseInterceptors(new SendAnswer()), ApiOperation({ summary }), answer);
}
