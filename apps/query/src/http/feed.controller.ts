import { Controller, Get, Param, Query, Req, Res } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { ApiExtraModels, ApiOkResponse, ApiOperation, ApiTags, getSchemaPath } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { invalid, NO_REVISION } from '#domain';
import { CATALOG, CatalogRoute, fromText, integer, Optional } from '#server';
import { ReadFeed } from '../reading/read-feed.query.js';
import { LiveFeeds } from './live-feeds.js';
import { FeedDto } from './pages.dto.js';
import { ListParams, prepareReply } from './read-request.js';

class FeedParams extends ListParams {
  @Optional(fromText(integer(NO_REVISION)), 'The last revision that the caller has. Revisions count from 0')
  after?: number;
}

@ApiTags('history')
@ApiExtraModels(FeedDto)
@Controller()
export class FeedController {
  constructor(
    private readonly bus: QueryBus,
    private readonly live: LiveFeeds,
  ) {}

  @Get(`${CATALOG}/events`)
  @ApiOperation({ summary: "List a catalog's events, or follow them live. Secrets are always masked here" })
  @ApiOkResponse({
    description: 'CloudEvents, oldest first',
    content: {
      'application/json': { schema: { $ref: getSchemaPath(FeedDto) } },
      'text/event-stream': { schema: { type: 'string' } },
    },
  })
  async events(
    @Param() { catalog }: CatalogRoute,
    @Query() params: FeedParams,
    @Req() { method, headers }: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    if (method !== 'GET' || !headers.accept?.includes('text/event-stream')) {
      await reply.send(prepareReply(reply, await this.bus.execute(new ReadFeed(catalog, params))));
      return;
    }
    if (params.asOf !== undefined || params.revision !== undefined || params.pageToken !== undefined) {
      throw invalid('The live feed has no end and no pages. Say where it starts with `after`.');
    }
    await this.live.serve(catalog, resumePoint(headers['last-event-id']) ?? params.after ?? NO_REVISION, reply);
  }
}

/** A client that reconnects repeats its URL, and says in a header how far it got. */
function resumePoint(lastEventId: string | string[] | undefined): number | undefined {
  if (!lastEventId) return undefined;
  if (!/^\d{1,15}$/.test(String(lastEventId))) throw invalid('Last-Event-ID must be a revision, as the feed sent it.');
  return Number(lastEventId);
}
