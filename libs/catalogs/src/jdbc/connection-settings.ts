import { isIP } from 'node:net';
import { ownValue } from '#domain';
import { badUrl, type JdbcUrl } from './jdbc-url.js';

/** By Postgres's names. `prefer` and `require` encrypt without checking the certificate. */
export type TlsMode = 'disable' | 'prefer' | 'require' | 'verify-ca' | 'verify-full';

/** What a URL's parameters mean for Annalog's own connections. The rest of them are for Flink's driver. */
export interface ConnectionSettings {
  readonly tls: TlsMode;
  /** A PEM file of the authorities to trust, in place of Node's. */
  readonly authoritiesFile?: string;
  /** Without TLS, MySQL's login needs a key, for which the client must trust whoever answers. */
  readonly allowPublicKeyRetrieval: boolean;
  readonly connectTimeoutMs: number;
  readonly queryTimeoutMs: number;
}

const DEFAULT_TIMEOUT_MS = 5000;
const LONGEST_TIMEOUT_MS = 60_000;

/** The words of the drivers for Postgres, MySQL and MariaDB. */
const TLS_MODES: Readonly<Record<string, TlsMode>> = {
  disable: 'disable',
  disabled: 'disable',
  allow: 'prefer',
  prefer: 'prefer',
  preferred: 'prefer',
  require: 'require',
  required: 'require',
  trust: 'require',
  'verify-ca': 'verify-ca',
  'verify-full': 'verify-full',
  'verify-identity': 'verify-full',
};

export function connectionSettings(url: JdbcUrl): ConnectionSettings {
  const isPostgres = url.product === 'postgres';
  const tls = namedTlsMode(url) ?? (isPostgres ? postgresTlsMode(url) : mysqlTlsMode(url));
  if (!isPostgres && tls === 'verify-full' && url.addresses.some(({ host }) => isIP(host))) {
    // mysql2 would hold the certificate against the name "localhost".
    throw badUrl("must give host names, not addresses, to verify a MySQL server's identity. Or use VERIFY_CA");
  }
  const unitMs = isPostgres ? 1000 : 1;
  return {
    tls,
    authoritiesFile: url.parameter(isPostgres ? 'sslrootcert' : 'serverSslCert'),
    allowPublicKeyRetrieval: url.flag('allowPublicKeyRetrieval') ?? false,
    connectTimeoutMs: timeout(url, 'connectTimeout', unitMs),
    queryTimeoutMs: timeout(url, 'socketTimeout', unitMs),
  };
}

function namedTlsMode(url: JdbcUrl): TlsMode | undefined {
  const name = url.parameter('sslmode');
  if (name === undefined) return undefined;
  const mode = ownValue(TLS_MODES, name.toLowerCase().replace('_', '-'));
  if (!mode) throw badUrl(`must set sslmode to one of ${Object.keys(TLS_MODES).join(', ')}`);
  return mode;
}

function postgresTlsMode(url: JdbcUrl): TlsMode {
  if (!url.flag('ssl')) return 'prefer';
  return url.parameter('sslfactory')?.endsWith('.NonValidatingFactory') ? 'require' : 'verify-full';
}

function mysqlTlsMode(url: JdbcUrl): TlsMode {
  if (url.flag('useSSL') === false) return 'disable';
  // To MySQL's driver the same flag only states a preference.
  if (url.isForMariaDbDriver && url.flag('useSSL')) {
    if (url.flag('trustServerCertificate')) return 'require';
    return url.flag('disableSslHostnameVerification') ? 'verify-ca' : 'verify-full';
  }
  if (url.flag('verifyServerCertificate')) return 'verify-ca';
  return url.flag('requireSSL') ? 'require' : 'prefer';
}

/** To a JDBC driver 0 means for ever, which no request here may wait. */
function timeout(url: JdbcUrl, name: string, unitMs: number): number {
  const text = url.parameter(name) ?? '0';
  if (!/^\d+$/.test(text)) throw badUrl(`must set ${name} to a whole number`);
  return Math.min(Number(text) * unitMs || DEFAULT_TIMEOUT_MS, LONGEST_TIMEOUT_MS);
}
