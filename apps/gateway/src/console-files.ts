import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AnnalogError } from '#domain';
import { CONSOLE_ASSET, CONSOLE_PAGE } from '#server';

/** Where Vite writes. */
const FOLDER = join(dirname(createRequire(import.meta.url).resolve('annalog/package.json')), 'dist', 'console');

const CONTENT_TYPES = new Map([
  ['.html', 'text/html; charset=utf-8'],
  ['.js', 'text/javascript; charset=utf-8'],
  ['.css', 'text/css; charset=utf-8'],
  ['.svg', 'image/svg+xml'],
]);

const SECURITY_HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'cross-origin-opener-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
};

/** An asset's name holds the hash of its content. The page names the assets, so it is asked for each time. */
const CACHING = { asset: 'public, max-age=31536000, immutable', page: 'no-cache' };

/** Serves the web console. Its files hold nothing of a catalog, so they need no token. */
@Injectable()
export class ConsoleFiles implements OnModuleInit {
  private readonly compressed = new Map<string, Promise<Buffer>>();

  constructor(private readonly host: HttpAdapterHost) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    fastify.get(CONSOLE_PAGE, async (_, reply) => {
      const page = await read('index.html');
      return describe(reply, 'index.html', CACHING.page).send(page);
    });
    fastify.get<{ Params: { file: string } }>(CONSOLE_ASSET, (request, reply) =>
      this.sendAsset(request.params.file, request, reply),
    );
  }

  private async sendAsset(name: string, { headers }: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    if (!/^[\w-]+(?:\.[\w-]+)+$/.test(name)) throw noSuchFile();
    const content = await read(`assets/${name}`);
    describe(reply, name, CACHING.asset).header('vary', 'accept-encoding');
    if (!/\bgzip\b(?!\s*;\s*q=0(?:\.0*)?\s*(?:,|$))/.test(headers['accept-encoding'] ?? '')) return reply.send(content);

    const smaller = this.compressed.get(name) ?? promisify(gzip)(content);
    this.compressed.set(name, smaller);
    return reply.header('content-encoding', 'gzip').send(await smaller);
  }
}

function describe(reply: FastifyReply, name: string, caching: string): FastifyReply {
  const type = CONTENT_TYPES.get(extname(name)) ?? 'application/octet-stream';
  return reply.headers({ ...SECURITY_HEADERS, 'content-type': type, 'cache-control': caching });
}

function read(path: string): Promise<Buffer> {
  return readFile(join(FOLDER, path)).catch(() => {
    throw noSuchFile();
  });
}

function noSuchFile(): AnnalogError {
  return new AnnalogError(
    'not_found',
    'The console has no such file. Reload the page, or in a clone run "npm run build".',
  );
}
