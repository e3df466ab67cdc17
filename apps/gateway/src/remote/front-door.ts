import { type BeforeApplicationShutdown, Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { RemoteAccess } from '#client';
import { AnnalogError, hasCode, type Self } from '#domain';
import { ApiDocument, Authenticator, CATALOG, Readiness } from '#server';
import type { RemoteRole } from './remote-role.js';

export const REMOTE_ROLES = Symbol('remote roles');

/** Forwards the routes that only a role elsewhere serves: reads to the query role, and writes to the command role. */
@Injectable()
export class FrontDoor implements OnModuleInit, BeforeApplicationShutdown {
  constructor(
    @Inject(REMOTE_ROLES) private readonly roles: readonly RemoteRole[],
    private readonly host: HttpAdapterHost,
    readiness: Readiness,
    document: ApiDocument,
    authenticator: Authenticator,
  ) {
    authenticator.withoutLogAsk((token) => this.whoHolds(token));
    for (const { name, anonymous } of roles) {
      readiness.dependOn(`${name} role`, () => anonymous.call({ path: '/health/ready' }));
      document.include(() => anonymous.call({ path: '/openapi.json' }));
    }
  }

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    for (const role of this.roles) {
      const handler = (request: FastifyRequest, reply: FastifyReply): Promise<void> => role.forward(request, reply);
      // The role checks the caller's rights itself. The first path gives the gateway's hooks the catalog's name.
      for (const url of [`${CATALOG}/*`, '/v1/*'])
        fastify.route({
          method: role.methods,
          url,
          exposeHeadRoute: false,
          config: { needs: [], takesBytes: true },
          handler,
        });
    }
  }

  beforeApplicationShutdown(): void {
    for (const role of this.roles) role.endLiveFeeds();
  }

  /** Either role can tell, so the one that is up goes on serving. */
  private async whoHolds(token: string | undefined): Promise<Self> {
    if (token && /[^ -~]/.test(token)) throw new AnnalogError('unauthorized', 'The token is not valid.');
    const answers = this.roles.map((role) => new RemoteAccess(role.connectAs({ token })).whoami());
    return Promise.any(answers).catch((failure: unknown) => {
      const { errors } = failure as { errors: Error[] };
      const telling = errors.find((error) => !hasCode(error, 'unavailable')) ?? errors[0];
      throw telling as Error;
    });
  }
}
