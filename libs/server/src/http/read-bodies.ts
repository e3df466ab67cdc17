import type { Readable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { Mutex } from 'async-mutex';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { invalid, LIMITS, rateLimited, requestTooLarge } from '#domain';
import { callerOf } from '../access/route-access.js';
import { Quota } from '../limits/quota.js';
import { parseJsonBody } from './json-body.js';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** Whether the route gets its body as bytes, and not parsed. */
    takesBytes?: boolean;
  }
}

const WRITING_METHODS = ['POST', 'PUT', 'PATCH', 'DELETE'];
const SMALL_BYTES = 32 * 1024;
const PATIENCE_MS = 10_000;

/** To parse a larger body, and then to validate it, each hold the thread for longer than a small request takes. */
const HEAVY_BYTES = 1024 * 1024;
const BREATHER_MS = 20;

/** Bounds the memory of requests in flight. A large body is left in its socket until there is room for it. */
export function readBodies(fastify: FastifyInstance): void {
  // Fastify's own reading binds an `AsyncResource` to each request, which carries the request into V8's old generation.
  // That adds a quarter to the cost of a write, so Fastify is told that there is no body for it to read.
  for (const method of WRITING_METHODS) fastify.addHttpMethod(method, { hasBody: false, overrideExisting: true });
  const quota = new Quota(4 * LIMITS.requestBytes);
  const heavyBodies = new Mutex();

  async function makeRoom(request: FastifyRequest, { raw }: FastifyReply, bytes: number): Promise<void> {
    const release = await quota.takeWhenFree(callerOf(request).principal, bytes, AbortSignal.timeout(PATIENCE_MS));
    if (!release) throw rateLimited('This node is busy with other large requests. Nothing was done, so try again.');
    const { socket } = request.raw;
    const giveBack = (): void => {
      socket.off('close', giveBack);
      // The body of a client that has left may still wait for its turn, and keeps its room until then.
      void heavyBodies.runExclusive(release);
    };
    // A response that waits behind an earlier one on its connection is never told that the connection has closed.
    if (raw.destroyed || socket.destroyed) release();
    else for (const end of [raw, socket]) end.once('close', giveBack);
  }

  /** `goOn` runs the route, up to where that first waits. */
  async function read(
    request: FastifyRequest,
    reply: FastifyReply,
    length: number | undefined,
    goOn: () => void,
  ): Promise<void> {
    if (length !== undefined && length > LIMITS.requestBytes) throw requestTooLarge();
    const body = await collect(request.raw, () => makeRoom(request, reply, length ?? LIMITS.requestBytes));
    if (body.length <= HEAVY_BYTES) {
      setBody(request, body);
      goOn();
      return;
    }
    await heavyBodies.runExclusive(async () => {
      setBody(request, body);
      await delay(BREATHER_MS);
      goOn();
      await delay(BREATHER_MS);
    });
  }

  fastify.addHook('preParsing', (request, reply, _, done) => {
    const { headers, method } = request;
    const length = 'transfer-encoding' in headers ? undefined : Number(headers['content-length'] ?? 0);
    if (length === 0 || !WRITING_METHODS.includes(method)) done();
    else read(request, reply, length, done).catch(done);
  });
}

function setBody(request: FastifyRequest, body: Buffer): void {
  if (body.length === 0) return;
  request.body = request.routeOptions.config.takesBytes ? body : parseJsonBody(body, request.headers['content-type']);
}

/** Once a body proves large, the rest of it waits for `makeRoom`. */
function collect(body: Readable, makeRoom: () => Promise<void>): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    let room: Promise<void> | undefined;
    // The rest is read and dropped. To close on a client that is still uploading would keep the refusal from it.
    const refuse = (refusal: Error): void => {
      body.off('data', take).off('end', finish).resume();
      chunks.length = 0;
      reject(refusal);
    };
    const take = (chunk: Buffer): void => {
      const wasSmall = bytes <= SMALL_BYTES;
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > LIMITS.requestBytes) refuse(requestTooLarge());
      else if (wasSmall && bytes > SMALL_BYTES) {
        body.pause();
        room = makeRoom().then(() => void body.resume(), refuse);
      }
    };
    const finish = (): void => {
      const whole = (): void => resolve(Buffer.concat(chunks.splice(0)));
      // A stream can end while it is paused, if its last chunk has been taken.
      if (room) void room.then(whole);
      else whole();
    };
    body
      .on('data', take)
      .on('end', finish)
      .on('error', () => reject(invalid('The request ended before its body did.')));
  });
}
