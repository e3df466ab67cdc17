import { once } from 'node:events';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import { type AnnalogError, messageOf, quoteName, quoteString, unavailable } from '#domain';
import type { Subject } from './avro/avro-encoding.js';
import { NoColumns } from './encoding.js';
import type { RegistrySettings } from './kafka-settings.js';

const MAX_CONNECTIONS = 8;
const TIMEOUT_MS = 10_000;
const MAX_ANSWER_BYTES = 8 * 1024 * 1024;
const MAX_REFERENCES = 200;

/** No such subject, and no such version. Any other 404 is from a wrong address, and says nothing about a subject. */
const ABSENT: readonly unknown[] = [40401, 40402];

interface Version {
  readonly schema: string;
  readonly schemaType?: string | null;
  readonly references?: readonly { readonly subject: string; readonly version: number }[] | null;
}

/** Reads subjects through Confluent's REST API. It follows no redirect, which could lead past the allowed targets. */
export class SchemaRegistry {
  private readonly agents = {
    http: new http.Agent({ keepAlive: true, maxSockets: MAX_CONNECTIONS }),
    https: new https.Agent({ keepAlive: true, maxSockets: MAX_CONNECTIONS }),
  };
  /** The one that answered last comes first. */
  private urls: readonly URL[];

  constructor(readonly settings: RegistrySettings) {
    this.urls = settings.urls;
  }

  /** `undefined` only if the registry says that there is no such subject. */
  async latest(name: string): Promise<Subject | undefined> {
    const latest = await this.version(name, 'latest');
    if (!latest) return undefined;

    const seen = new Set<string>();
    const references: string[] = [];
    const follow = async (from: Version): Promise<void> => {
      for (const { subject, version } of from.references ?? []) {
        const label = `version ${version} of ${quoteString(subject)}`;
        if (seen.has(label)) continue;
        if (seen.add(label).size > MAX_REFERENCES) {
          throw new NoColumns(`The subject ${quoteString(name)} has more than ${MAX_REFERENCES} references.`);
        }
        const found = await this.version(subject, String(version));
        if (!found) throw new NoColumns(`The subject ${quoteString(name)} refers to ${label}, which does not exist.`);
        await follow(found);
        references.push(found.schema);
      }
    };
    const schemaType = latest.schemaType ?? 'AVRO';
    if (schemaType === 'AVRO') await follow(latest);
    return { name, schemaType, schema: latest.schema, references };
  }

  close(): void {
    for (const agent of Object.values(this.agents)) agent.destroy();
  }

  private async version(subject: string, version: string): Promise<Version | undefined> {
    const path = `subjects/${encodeURIComponent(subject)}/versions/${encodeURIComponent(version)}`;
    let failure: unknown;
    for (const url of this.urls) {
      try {
        const found = versionIn(await this.get(new URL(path, url)));
        this.urls = [url, ...this.urls.filter((other) => other !== url)];
        return found;
      } catch (error) {
        failure = error;
      }
    }
    throw this.failed(subject, failure);
  }

  private async get(url: URL): Promise<Answer> {
    const { authorization, tls } = this.settings;
    const headers = { accept: 'application/vnd.schemaregistry.v1+json, application/json' };
    const options = { headers: { ...headers, ...(authorization ? { authorization } : {}) }, timeout: TIMEOUT_MS };
    const request =
      url.protocol === 'https:'
        ? https.get(url, { ...options, ...(await tls()), agent: this.agents.https })
        : http.get(url, { ...options, agent: this.agents.http });
    request.on('timeout', () => request.destroy(new Error(`it was silent for ${TIMEOUT_MS / 1000} s`)));
    // An error after the answer has begun also ends the reading of its body, and is reported there.
    request.on('error', () => undefined);
    let response: IncomingMessage;
    try {
      [response] = (await once(request, 'response')) as [IncomingMessage];
    } catch (error) {
      // The server closed an idle connection just as it was used again.
      if (request.reusedSocket && (error as NodeJS.ErrnoException).code === 'ECONNRESET') return this.get(url);
      throw error;
    }
    return { status: response.statusCode, body: await bodyOf(response) };
  }

  private failed(subject: string, error: unknown): AnnalogError {
    const { catalog, urls } = this.settings;
    const registry = `The Schema Registry of catalog ${quoteName(catalog)} (${urls.map(({ host }) => host).join(', ')})`;
    const reason = messageOf(error) || ((error as NodeJS.ErrnoException).code ?? 'it gave no reason');
    return unavailable(`${registry} failed for the subject ${quoteString(subject)}: ${reason.replace(/\.$/, '')}.`);
  }
}

interface Answer {
  readonly status?: number;
  readonly body: Partial<Version> & { readonly error_code?: unknown };
}

function versionIn({ status, body }: Answer): Version | undefined {
  if (status === 200 && typeof body.schema === 'string') return body as Version;
  if (status === 404 && ABSENT.includes(body.error_code)) return undefined;
  if (status === 401 || status === 403) throw new Error(`it refused the catalog's credentials with ${status}`);
  throw new Error(`it answered ${status}, and with no schema`);
}

async function bodyOf(response: IncomingMessage): Promise<Answer['body']> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > MAX_ANSWER_BYTES) throw new Error('its answer has more than 8 MiB');
    chunks.push(chunk);
  }
  try {
    return Object(JSON.parse(Buffer.concat(chunks).toString())) as Answer['body'];
  } catch {
    return {};
  }
}
