import {
  type AnnalogError,
  fromProblem,
  invalid,
  LIMITS,
  messageOf,
  type Problem,
  requestTooLarge,
  unavailable,
} from '#domain';

export interface ConnectionSettings {
  readonly url: string;
  readonly token?: string;
}

export interface Call {
  readonly method?: 'GET' | 'POST' | 'DELETE';
  readonly path: string;
  readonly query?: Readonly<Record<string, string | number | undefined>>;
  readonly body?: object;
}

/** A tagged template that percent-encodes the names in a route. */
export function route(parts: TemplateStringsArray, ...names: string[]): string {
  return String.raw(parts, ...names.map((name) => encodeURIComponent(name)));
}

/** JSON over HTTP. Every failure is an `AnnalogError`. */
export class Connection {
  private readonly base: string;

  constructor(private readonly settings: ConnectionSettings) {
    const url = URL.canParse(settings.url) ? new URL(settings.url) : undefined;
    if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
      throw invalid("The server's URL must look like http://host:port, with no user or password in it.");
    }
    if (settings.token && /[^ -~]/.test(settings.token)) throw invalid('The token must be printable ASCII.');
    this.base = url.origin + url.pathname.replace(/\/$/, '');
  }

  async call<T>(call: Call): Promise<T> {
    const answer = await this.attempt(call);
    if ('problem' in answer) throw fromProblem(answer.problem);
    return answer.value as T;
  }

  /** Like `call`, but the server's refusal is returned whole. */
  async attempt({ method = 'GET', path, query = {}, body }: Call): Promise<{ value: unknown } | { problem: Problem }> {
    const headers = new Headers(body && { 'content-type': 'application/json' });
    if (this.settings.token) headers.set('authorization', `Bearer ${this.settings.token}`);
    const bytes = body && new TextEncoder().encode(JSON.stringify(body));
    if (bytes && bytes.length > LIMITS.requestBytes) throw requestTooLarge();

    const url = new URL(this.base + path);
    for (const [name, value] of Object.entries(query))
      if (value !== undefined) url.searchParams.set(name, String(value));
    const response = await fetch(url, { method, headers, body: bytes }).catch((error: unknown) => {
      throw this.unreachable(error);
    });

    const type = response.headers.get('content-type') ?? '';
    if (!type.startsWith(response.ok ? 'application/json' : 'application/problem+json')) {
      throw unavailable(`${this.base} answered ${response.status}, but not as Annalog does. Check the URL.`);
    }
    const content: unknown = await response.json().catch((error: unknown) => {
      throw this.unreachable(error);
    });
    return response.ok ? { value: content } : { problem: content as Problem };
  }

  private unreachable(error: unknown): AnnalogError {
    const cause = (error as Error).cause ?? error;
    if ((cause as { code?: unknown }).code !== 'ECONNREFUSED') {
      return unavailable(`The connection to ${this.base} failed: ${messageOf(cause)}.`, error);
    }
    return unavailable(
      `No Annalog server is running at ${this.base}. Start one with "annalog serve" (in a clone, "npm start"), ` +
        'or set ANNALOG_URL to where yours is.',
      error,
    );
  }
}
