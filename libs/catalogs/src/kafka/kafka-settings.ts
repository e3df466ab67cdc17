import { type CatalogContext, invalid, jaasParameters, type Options, ownValue, quoteString } from '#domain';
import type { KafkaAccess } from '#kafka';
import { type TlsSource, tlsSource } from './tls-options.js';

export interface ClusterSettings extends Pick<KafkaAccess, 'brokers' | 'sasl'> {
  readonly catalog: string;
  readonly tls?: TlsSource;
  readonly checkTarget: CatalogContext['checkTarget'];
}

export interface RegistrySettings {
  readonly catalog: string;
  readonly urls: readonly URL[];
  readonly authorization?: string;
  readonly tls: TlsSource;
  /** The same, as options of Flink's format. */
  readonly formatOptions: Options;
}

export interface KafkaCatalogSettings {
  readonly cluster: ClusterSettings;
  readonly registry?: RegistrySettings;
  /** The options that every table has. */
  readonly properties: Options;
  /** How many records to infer JSON columns from. Without it, no record is read. */
  readonly sampleSize?: number;
}

const REGISTRY = 'schema-registry.';
const USER_INFO = 'basic-auth.user-info';
const TOKEN = 'bearer-auth.token';

export const REGISTRY_OPTIONS = ['url', USER_INFO, TOKEN, 'ssl.*'].map((key) => REGISTRY + key);

const PROTOCOLS = ['PLAINTEXT', 'SSL', 'SASL_PLAINTEXT', 'SASL_SSL'] as const;
const MECHANISMS = ['PLAIN', 'SCRAM-SHA-256', 'SCRAM-SHA-512'] as const;
const MAX_SAMPLE_SIZE = 1000;

export function kafkaSettings(context: CatalogContext): KafkaCatalogSettings {
  const { options } = context;
  return {
    cluster: clusterSettings(context),
    registry: registrySettings(context),
    properties: Object.fromEntries(startingWith(options, 'properties.')),
    sampleSize: sampleSizeOf(options),
  };
}

function clusterSettings({ name, options, checkTarget }: CatalogContext): ClusterSettings {
  const brokers = listOf(ownValue(options, 'properties.bootstrap.servers')).map((address) => {
    const [, host, port] = /^(?:\w+:\/\/)?([\w.-]+):(\d{1,5})$/.exec(address) ?? [];
    if (!host || Number(port) > 65_535) {
      throw invalid("The option 'properties.bootstrap.servers' must be a list of host:port, with commas.");
    }
    checkTarget(host, Number(port));
    return `${host}:${port}`;
  });
  const protocol = oneOf(options, 'properties.security.protocol', PROTOCOLS, 'PLAINTEXT');
  return {
    catalog: name,
    brokers,
    checkTarget,
    tls: protocol.endsWith('SSL') ? tlsSource(options, 'properties.ssl.') : undefined,
    sasl: protocol.startsWith('SASL') ? saslOf(options) : undefined,
  };
}

function saslOf(options: Options): KafkaAccess['sasl'] {
  const mechanism = oneOf(options, 'properties.sasl.mechanism', MECHANISMS);
  const { username, password } = jaasParameters(ownValue(options, 'properties.sasl.jaas.config') ?? '');
  if (username === undefined || password === undefined) {
    throw invalid("The option 'properties.sasl.jaas.config' must be a JAAS entry with a username and a password.");
  }
  return { mechanism: mechanism.toLowerCase() as Lowercase<typeof mechanism>, username, password };
}

function registrySettings({ name, options, checkTarget }: CatalogContext): RegistrySettings | undefined {
  const [url, userInfo, token] = ['url', USER_INFO, TOKEN].map((key) => ownValue(options, REGISTRY + key));
  if (url === undefined) {
    if (startingWith(options, REGISTRY).length > 0) throw invalid("Name the registry in 'schema-registry.url'.");
    return undefined;
  }
  if (userInfo !== undefined && token !== undefined) {
    throw invalid(`Give only one of ${quoteString(REGISTRY + USER_INFO)} and ${quoteString(REGISTRY + TOKEN)}.`);
  }
  const urls = listOf(url).map(registryUrl);
  for (const { hostname, port, protocol } of urls) {
    checkTarget(hostname, Number(port || (protocol === 'https:' ? 443 : 80)));
  }
  const ssl = startingWith(options, `${REGISTRY}ssl.`).map(
    ([key, value]) => [`properties.schema.registry.${key.slice(REGISTRY.length)}`, value] as const,
  );
  return {
    catalog: name,
    urls,
    authorization: userInfo ? `Basic ${Buffer.from(userInfo).toString('base64')}` : token && `Bearer ${token}`,
    tls: tlsSource(options, `${REGISTRY}ssl.`),
    formatOptions: {
      url,
      ...(userInfo ? { 'basic-auth.credentials-source': 'USER_INFO', [USER_INFO]: userInfo } : {}),
      ...(token ? { 'bearer-auth.credentials-source': 'STATIC_TOKEN', [TOKEN]: token } : {}),
      ...Object.fromEntries(ssl),
    },
  };
}

function registryUrl(text: string): URL {
  const url = /^https?:\/\/[^?#@]+$/i.test(text) && URL.canParse(text) && new URL(text.replace(/\/?$/, '/'));
  if (url) return url;
  throw invalid(
    "The option 'schema-registry.url' must be a list of http:// or https:// addresses, with no parameters. " +
      `A user and a password go in ${quoteString(REGISTRY + USER_INFO)}.`,
  );
}

function sampleSizeOf(options: Options): number | undefined {
  const size = Number(ownValue(options, 'json.sample-size') ?? 100);
  if (!Number.isInteger(size) || size < 1 || size > MAX_SAMPLE_SIZE) {
    throw invalid(`The option 'json.sample-size' must be a whole number from 1 to ${MAX_SAMPLE_SIZE}.`);
  }
  return oneOf(options, 'json.infer-schema', ['true', 'false'], 'false') === 'true' ? size : undefined;
}

function oneOf<T extends string>(options: Options, key: string, allowed: readonly T[], otherwise?: T): T {
  const given = ownValue(options, key) ?? otherwise;
  const found = allowed.find((value) => value.toLowerCase() === given?.toLowerCase());
  if (!found) throw invalid(`The option ${quoteString(key)} must be one of ${allowed.map(quoteString).join(', ')}.`);
  return found;
}

function listOf(text = ''): string[] {
  return text.trim().split(/\s*,\s*/);
}

function startingWith(options: Options, prefix: string): [string, string][] {
  return Object.entries(options).filter(([key]) => key.startsWith(prefix));
}
