import { type Call, Connection, doubtAbout } from '#client';
import { AnnalogError, type ErrorCode, unavailable, withoutTokenAdvice } from '#domain';
import { currentToken } from './renewal.js';

/** These stop a request without judging it, so a write that meets one is finished by sending it again. */
const NO_VERDICT: readonly (ErrorCode | 'internal')[] = ['internal', 'unavailable', 'rate_limited', 'unauthorized'];

/** Whether the server has refused a request for what it asks. */
export function isVerdict(error: unknown): error is AnnalogError {
  return error instanceof AnnalogError && !NO_VERDICT.includes(error.code);
}

/** `crypto.randomUUID` is missing on plain HTTP. */
export function newIdempotencyKey(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join('-');
}

/** The API is beside the page, also behind a proxy that adds a prefix. */
export const CONSOLE_URL = new URL('.', location.origin + location.pathname).href;

export class ConsoleConnection extends Connection {
  constructor(token?: () => string | Promise<string | undefined>) {
    super({ url: CONSOLE_URL, token: async () => usable(await token?.()) });
  }

  /** A write that brings no key gets a new one, which covers a resend by the browser. */
  override async attempt(call: Call): ReturnType<Connection['attempt']> {
    const answer = await super.attempt(
      call.method ? { ...call, idempotencyKey: call.idempotencyKey ?? newIdempotencyKey() } : call,
    );
    return 'problem' in answer
      ? { problem: { ...answer.problem, detail: withoutTokenAdvice(answer.problem.detail) } }
      : answer;
  }

  /** A browser does not tell why a request failed. */
  protected override failure(method: string, error: unknown): AnnalogError {
    return unavailable(`The server cannot be reached.${doubtAbout(method)}`, error);
  }
}

/** `unauthorized` leads back to the sign-in. */
function usable(token: string | undefined): string | undefined {
  if (token && /[^ -~]/.test(token)) throw new AnnalogError('unauthorized', 'The token is not valid.');
  return token;
}

export const server = new ConsoleConnection(currentToken);
