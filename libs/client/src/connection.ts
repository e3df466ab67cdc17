import {
  AnnalogError,
  checkObjectName,
  DEFAULT_PORT,
  fromProblem,
  invalid,
  JSON_LINES,
  LIMITS,
  messageOf,
  ON_BEHALF_OF_HEADER,
  type Problem,
  requestTooLarge,
  SHARED_TOKEN_PARAMETER,
  unavailable,
} from '#domain';
import type { Route } from './routes.js';

export interface ConnectionSettings {
  readonly url: string;
  /** A function is asked for each request, so that the token can be rotated. */
  readonly token?: string | (() => string | undefined | Promise<string | undefined>);
  /** For whom the token's holder acts. The history records it, unverified. */
  readonly onBehalfOf?: string;
  /** Ties the server's log lines to the request on whose behalf this one is made. */
  readonly requestId?: string;
  /** Whether many people act through the token, so that the server withholds its right `secrets`. */
  readonly isTokenShared?: boolean;
  /** How long to wait for an answer. With none, as long as `fetch` does. */
  readonly timeoutMs?: number;
}

export interface Call<Answer = unknown> extends Route<Answer> {
  readonly method?: 'GET' | 'POST' | 'PUT' | 'DELETE';
  readonly body?: object;
  readonly idempotencyKey?: string;
  /** Of a POST that only reads, which is as safe to lose or repeat as a GET. */
  readonly changesNothing?: boolean;
  /** Takes the place of the connection's time-out. */
  readonly signal?: AbortSignal;
}

/** JSON over HTTP, in Node or in a browser. Every failure is an `AnnalogError`. */
export class Connection {
  readonly base: string;

  constructor(private readonly settings: ConnectionSettings) {
    const url = URL.canParse(settings.url) ? new URL(settings.url) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw invalid("The server's URL must look like http://host:port, with no user or password in it.");
    }
    if (typeof settings.token === 'string') checked(settings.token);
    this.base = url.origin + url.pathname.replace(/\/$/, '');
  }

  async call<T>(call: Call<T>): Promise<T> {
    const answer = await this.attempt(call);
    if ('problem' in answer) throw fromProblem(answer.problem);
    return answer.value as T;
  }

  /** Like `call`, but the server's refusal is returned whole. */
  async attempt(call: Call): Promise<{ value: unknown } | { problem: Problem }> {
    const response = await this.send(call, 'application/json');
    const content = await this.contentOf(response, call);
    return response.ok ? { value: content } : { problem: content as Problem };
  }

  /** A long answer, as its bytes arrive. `onOpen` is called before the first of them. */
  async *download(call: Call, answerType = JSON_LINES, onOpen?: () => void): AsyncGenerator<Uint8Array> {
    const response = await this.send(call, answerType);
    if (!response.ok) throw fromProblem((await this.contentOf(response, call)) as Problem);
    onOpen?.();
    // Safari cannot iterate over a stream.
    const reader = (response.body as ReadableStream<Uint8Array>).getReader();
    try {
      for (let chunk; !(chunk = await reader.read()).done;) yield chunk.value;
    } catch (error) {
      throw this.failure('GET', error);
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }

  /** The error for a request that got no whole answer. */
  protected failure(method: string, error: unknown): AnnalogError {
    return connectionFailure(this.base, method, error);
  }

  private contentOf(response: Response, call: Call): Promise<unknown> {
    return response.json().catch((error: unknown) => {
      throw this.failure(effectOf(call), error);
    });
  }

  private async send(call: Call, answerType: string): Promise<Response> {
    const { method = 'GET', path, query = {}, body, idempotencyKey } = call;
    const headers = new Headers(body && { 'content-type': 'application/json' });
    headers.set('accept', answerType);
    const token = checked(
      typeof this.settings.token === 'function' ? await this.settings.token() : this.settings.token,
    );
    if (token) headers.set('authorization', `Bearer ${token}`);
    const { onBehalfOf } = this.settings;
    if (onBehalfOf) headers.set(ON_BEHALF_OF_HEADER, encodeURIComponent(onBehalfOf));
    if (this.settings.requestId) headers.set('x-request-id', this.settings.requestId);
    if (idempotencyKey !== undefined) headers.set('idempotency-key', idempotencyKey);
    const bytes = body && new TextEncoder().encode(JSON.stringify(body));
    if (bytes && bytes.length > LIMITS.requestBytes) throw requestTooLarge();

    // A URL would drop these two, and so address something else. Nothing can have them as its name.
    for (const name of path.split('/')) if (name === '.' || name === '..') checkObjectName('catalog object', name);
    const url = new URL(this.base + path);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, String(value));
    if (this.settings.isTokenShared) url.searchParams.set(SHARED_TOKEN_PARAMETER, 'true');
    const { timeoutMs } = this.settings;
    const signal = call.signal ?? (timeoutMs === undefined ? undefined : AbortSignal.timeout(timeoutMs));
    // An ETag names an object's revision and not the answer, so a browser's cache is kept out of it.
    const request = { method, headers, body: bytes, signal, cache: 'no-store' } as const;
    const response = await fetch(url, request).catch((error: unknown) => {
      throw this.failure(effectOf(call), error);
    });

    const type = response.headers.get('content-type') ?? '';
    if (!type.startsWith(response.ok ? answerType : 'application/problem+json')) {
      // A proxy may give up on a request that the server then carries out.
      const doubt = response.status >= 500 ? doubtAbout(effectOf(call)) : '';
      throw unavailable(`${this.base} answered ${response.status}, but not as Annalog does. Check the URL.${doubt}`);
    }
    return response;
  }
}

/** The method that says what a call can do. */
export function effectOf({ method = 'GET', changesNothing }: Call): string {
  return changesNothing ? 'GET' : method;
}

function checked(token: string | undefined): string | undefined {
  if (token && /[^ -~]/.test(token)) throw invalid('The token must be printable ASCII.');
  return token;
}

/** The server of ANNALOG_URL, or else the local one. */
export function defaultUrl(environment: Readonly<Partial<Record<string, string>>>): string {
  return environment.ANNALOG_URL || `http://127.0.0.1:${environment.ANNALOG_PORT || DEFAULT_PORT}`;
}

/** Nothing listens at the URL. */
export class NoServer extends AnnalogError {}

const UNTRUSTED = /SELF_SIGNED|^UNABLE_TO_(?:VERIFY|GET_ISSUER)/;

/** Says whether the request can have had an effect. */
export function connectionFailure(server: string, method: string, error: unknown): AnnalogError {
  const cause = (error as Error).cause ?? error;
  if ((cause as { code?: unknown }).code === 'ECONNREFUSED') {
    const advice = 'Start one with "annalog serve" (in a clone, "npm start"), or give the URL of yours';
    const message = `No Annalog server is running at ${server}. ${advice}, as in ANNALOG_URL.`;
    return new NoServer('unavailable', message, { cause: error });
  }
  if (UNTRUSTED.test(String((cause as { code?: unknown }).code))) {
    const advice = "If a private CA signed it, set NODE_EXTRA_CA_CERTS to that CA's PEM file";
    return unavailable(`The certificate of ${server} is not trusted (${messageOf(cause)}). ${advice}.`, error);
  }
  return unavailable(`The connection to ${server} failed (${messageOf(cause)}).${doubtAbout(method)}`, error);
}

/** The sentence to add to the failure of a request that can have had an effect. */
export function doubtAbout(method: string): string {
  return method === 'GET' || method === 'HEAD' ? '' : ' It is unknown whether the request was carried out.';
}
