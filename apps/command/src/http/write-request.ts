import { createHash } from 'node:crypto';
import { applyDecorators, createParamDecorator, type ExecutionContext, HttpCode, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiHeader, ApiOkResponse, ApiOperation } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { type CatalogCommand, type Changing, invalid, quoteName, sortedOptions, type WriteResult } from '#domain';
import {
  type Caller,
  callerOf,
  FLAG,
  fromText,
  idempotencyKeyOf,
  isRecord,
  Optional,
  TakesIdempotencyKey,
  TEXT,
  WriteResultDto,
} from '#server';
import { CommitCommand } from '../commit.command.js';

export class WriteFlags {
  @Optional(TEXT, 'Why, for the history') message?: string;
}

export class CreateFlags extends WriteFlags {
  @Optional(fromText(FLAG)) ignoreIfExists?: boolean;
}

export class ChangeFlags extends WriteFlags {
  @Optional(fromText(FLAG)) ignoreIfNotExists?: boolean;
}

export class DropDatabaseFlags extends ChangeFlags {
  @Optional(fromText(FLAG), 'Also drop what it holds') cascade?: boolean;
}

/** What the headers of a write say. */
export interface WriteHeaders {
  readonly caller: Caller;
  readonly idempotencyKey?: string;
  readonly ifRevision?: Changing['ifRevision'];
}

export const Write = createParamDecorator((_: unknown, context: ExecutionContext): WriteHeaders => {
  const request = context.switchToHttp().getRequest<FastifyRequest>();
  const ifMatch = request.headers['if-match'];
  const ifRevision = ifMatch === undefined ? undefined : revisionsIn(ifMatch);
  return { caller: callerOf(request), idempotencyKey: idempotencyKeyOf(request), ifRevision };
});

/** A tag that is not ours matches nothing. Proxies that compress make a tag weak, so `W/` is allowed. */
function revisionsIn(ifMatch: string): Changing['ifRevision'] {
  if (ifMatch.trim() === '*') return 'any';
  return ifMatch.split(',').flatMap((tag) => {
    const revision = /^(?:W\/)?"?(\d+)"?$/.exec(tag.trim())?.[1];
    return revision === undefined ? [] : [Number(revision)];
  });
}

export function Creates(summary: string): MethodDecorator {
  const answer = ApiOkResponse({ type: WriteResultDto, description: 'It is durable' });
  return applyDecorators(HttpCode(200), ApiOperation({ summary }), answer, TakesIdempotencyKey);
}

export function Changes(summary: string): MethodDecorator {
  const description = 'The ETag of a read. The write is refused if the object has changed since';
  return applyDecorators(Creates(summary), ApiHeader({ name: 'If-Match', required: false, description }));
}

/** Puts a request's command on the bus, with its flags and headers. */
@Injectable()
export class Dispatcher {
  constructor(private readonly bus: CommandBus) {}

  send(
    catalog: string,
    bare: CatalogCommand,
    flags: CreateFlags | ChangeFlags,
    headers: WriteHeaders,
  ): Promise<WriteResult> {
    const { caller, idempotencyKey: key, ifRevision } = headers;
    if (ifRevision && flags instanceof CreateFlags) throw invalid('If-Match does not apply to a create.');

    const { message, ...conditions } = flags;
    const commands = [{ ...bare, ...conditions, ifRevision }];
    const idempotency = key === undefined ? undefined : { key, index: 0, request: digestOf([commands, message]) };
    return this.bus.execute(new CommitCommand({ catalog, commands, message, idempotency }, caller));
  }
}

/** Keys are sorted, since a client that retries may serialise its maps in another order. */
export function digestOf(request: unknown): string {
  const json = JSON.stringify(request, (_, value: unknown) =>
    isRecord(value) ? sortedOptions(Object.entries(value)) : value,
  );
  return createHash('sha256').update(json).digest('hex');
}

export function nameIn({ name }: { readonly name?: string }): string {
  if (name === undefined) throw invalid('body.name is required.');
  return name;
}

export function checkSameName({ name }: { readonly name?: string }, expected: string): void {
  if (name === undefined || name === expected) return;
  throw invalid(`body.name differs from the name in the URL, ${quoteName(expected)}. A PUT does not rename.`);
}
