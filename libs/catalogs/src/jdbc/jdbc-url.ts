import { isIPv6 } from 'node:net';
import { abbreviate, type AnnalogError, invalid, quoteString } from '#domain';

export type Product = 'postgres' | 'mysql';

export interface Address {
  readonly host: string;
  readonly port: number;
}

const SCHEMES: readonly (readonly [RegExp, Product, number])[] = [
  [/^jdbc:postgresql:$/, 'postgres', 5432],
  [/^jdbc:(?:mysql|mariadb):(?:(?:loadbalance|replication|sequential):)?$/, 'mysql', 3306],
];

/** With one of these, Flink's driver would connect to some other place than the one that the URL's hosts name. */
const REDIRECTING_PARAMETER =
  /^(?:(?:pg)?(?:host(?:addr)?|port|dbname|service)|.*(?:socket(?:path|factory)?|pipe(?:path)?|proxyhost))$/;

/** A catalog's `base-url`. No driver is ever given its text, so only `addresses` can be reached. */
export class JdbcUrl {
  readonly product: Product;
  readonly isForMariaDbDriver: boolean;
  readonly addresses: readonly Address[];
  readonly database?: string;
  private readonly server: string;
  private readonly query: string;
  private readonly parameters: ReadonlyMap<string, string>;

  constructor(text: string) {
    const parts = /^([^/?]*)\/\/([^/?]*)(?:\/([^/?]*)\/?)?(\?.*)?$/.exec(text.trim()) ?? [];
    const [, scheme = '', hosts = '', path = '', query = ''] = parts;
    const [, product, defaultPort] = SCHEMES.find(([form]) => form.test(scheme)) ?? [];
    if (!product || !defaultPort) {
      throw badUrl('must look like jdbc:postgresql://host:5432 or jdbc:mysql://host:3306. No other database is known');
    }
    this.product = product;
    this.isForMariaDbDriver = scheme.startsWith('jdbc:mariadb:');
    this.addresses = hosts.split(',').map((host) => parseAddress(host, defaultPort));
    this.database = path === '' ? undefined : decode(path);
    this.server = `${scheme}//${hosts}`;
    this.query = query;
    this.parameters = new Map([...new URLSearchParams(query)].map(([name, value]) => [name.toLowerCase(), value]));

    const redirecting = [...this.parameters.keys()].find((name) => REDIRECTING_PARAMETER.test(name));
    if (redirecting !== undefined) {
      throw badUrl(
        `cannot have the parameter ${quoteString(abbreviate(redirecting, 40))}. Name the server as host:port`,
      );
    }
  }

  /** Names are matched whatever their case. */
  parameter(name: string): string | undefined {
    return this.parameters.get(name.toLowerCase());
  }

  flag(name: string): boolean | undefined {
    const value = this.parameter(name)?.toLowerCase();
    if (value === undefined) return undefined;
    if (!/^(?:true|yes|1|false|no|0|)$/.test(value)) throw badUrl(`must set ${name} to true or false`);
    return !/^(?:false|no|0)$/.test(value);
  }

  /** The URL by which Flink's connector reaches one database. */
  of(database: string): string {
    return `${this.server}/${encodeURIComponent(database)}${this.query}`;
  }
}

export function describeAddress({ host, port }: Address): string {
  return `${isIPv6(host) ? `[${host}]` : host}:${port}`;
}

/** It never quotes the URL, which may hold a password. */
export function badUrl(problem: string): AnnalogError {
  return invalid(`The option 'base-url' ${problem}.`);
}

function parseAddress(text: string, defaultPort: number): Address {
  if (text.includes('@')) throw badUrl("cannot hold a user. Give 'username' and 'password' as options");
  const [, ipv6, name, digits] = /^(?:\[([^\]]+)\]|(\w[\w.-]*))(?::(\d{1,5}))?$/.exec(text.trim()) ?? [];
  const host = ipv6 !== undefined && isIPv6(ipv6) ? ipv6 : name;
  const port = Number(digits ?? defaultPort);
  if (host === undefined || port < 1 || port > 65_535) {
    throw badUrl('must name each server as host, host:port or [IPv6 address]:port, with commas between them');
  }
  return { host, port };
}

function decode(database: string): string {
  try {
    return decodeURIComponent(database);
  } catch {
    throw badUrl("has a stray % in its database's name. Write it as %25");
  }
}
