import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import fastifyStatic from '@fastify/static';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { AnnalogError, SIGN_IN_PATH } from '#domain';
import { CONSOLE_ASSET, CONSOLE_PAGE, Settings } from '#server';
import { ProviderAddresses } from './provider-addresses.js';

/** Where Vite writes the console, with a gzipped copy beside each asset. */
const FOLDER = join(dirname(createRequire(import.meta.url).resolve('annalog/package.json')), 'dist', 'console');

function securityHeaders(providerSources: readonly string[] = []): Record<string, string> {
  return {
    'content-security-policy': [
      "default-src 'none'",
      "script-src 'self'",
      "style-src 'self'",
      "img-src 'self'",
      ["connect-src 'self'", ...providerSources].join(' '),
      "base-uri 'none'",
      "form-action 'none'",
      "frame-ancestors 'none'",
      "require-trusted-types-for 'script'",
    ].join('; '),
    'cross-origin-opener-policy': 'same-origin',
    'referrer-policy': 'no-referrer',
  };
}

/** An asset's name holds the hash of its content. The page names the assets, so it is asked for each time. */
const CACHING = { asset: 'public, max-age=31536000, immutable', page: 'no-cache' };

/** Serves the web console, and how to sign in. Neither holds anything of a catalog, so they need no token. */
@Injectable()
export class ConsoleFiles implements OnModuleInit {
  constructor(
    private readonly host: HttpAdapterHost,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    void fastify.register(fastifyStatic, { serve: false, preCompressed: true, cacheControl: false });
    const offer = this.settings.oidc?.signIn ?? {};
    const provider = offer.console && new ProviderAddresses(offer.console.issuer);
    // Starts the discovery, so that the first page has its result.
    provider?.sources();
    fastify.get(SIGN_IN_PATH, (_, reply) => reply.header('cache-control', CACHING.page).send(offer));
    fastify.get(CONSOLE_PAGE, (_, reply) =>
      send(reply.headers(securityHeaders(provider?.sources())), FOLDER, 'index.html', CACHING.page),
    );
    fastify.get<{ Params: { file: string } }>(CONSOLE_ASSET, ({ params }, reply) =>
      send(reply.headers(securityHeaders()), join(FOLDER, 'assets'), params.file, CACHING.asset),
    );
  }
}

/** The library would answer a missing file as a missing route, which hides what to do about it. */
function send(reply: FastifyReply, folder: string, name: string, caching: string): FastifyReply {
  if (!/^[\w-]+(?:\.[\w-]+)+$/.test(name) || !existsSync(join(folder, name))) {
    const advice = 'Reload the page, or in a clone run "npm run build".';
    throw new AnnalogError('not_found', `The console has no such file. ${advice}`);
  }
  return reply.header('cache-control', caching).sendFile(name, folder);
}
