import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Options } from '#domain';
import { sqlAnalyser } from '#sql';
import { finallyDo, scratchFolder } from '../../../../test/support/folders.js';
import { connectionSettings } from './connection-settings.js';
import { jdbcCatalogFactory } from './jdbc-factory.js';
import { JdbcUrl } from './jdbc-url.js';

// No database is needed here.

async function targetsOf(url: string, options: Options = { 'default-database': 'shop' }) {
  const targets: string[] = [];
  const context = {
    name: 'db',
    options: { 'base-url': url, username: 'reader', password: 'hunter2', ...options },
    configuration: {},
    analyser: sqlAnalyser,
    checkTarget: (host: string, port: number) => void targets.push(`${host} ${port}`),
  };
  await jdbcCatalogFactory.createCatalog(context);
  return targets;
}

describe("a JDBC catalog's URL", () => {
  it.each([
    ['jdbc:postgresql://db.invalid:5432?sslmode=require', 'jdbc:postgresql://db.invalid:5432/shop?sslmode=require'],
    ['jdbc:postgresql://db.invalid/', 'jdbc:postgresql://db.invalid/shop'],
    ['jdbc:mysql://a.invalid,[::1]:3307/other/?x=a/b', 'jdbc:mysql://a.invalid,[::1]:3307/shop?x=a/b'],
  ])('%s takes a database before its parameters', (base, joined) => {
    expect(new JdbcUrl(base).of('shop')).toBe(joined);
  });

  it("keeps a database's name from becoming a parameter", () => {
    expect(new JdbcUrl('jdbc:postgresql://db.invalid').of('a?b=c/d')).toBe(
      'jdbc:postgresql://db.invalid/a%3Fb%3Dc%2Fd',
    );
  });

  it('shows every one of its hosts to the guard', async () => {
    expect(await targetsOf('jdbc:postgresql://a.invalid,b.invalid:1,[::1]:2')).toEqual([
      'a.invalid 5432',
      'b.invalid 1',
      '::1 2',
    ]);
    expect(await targetsOf('jdbc:mysql:replication://a.invalid,[::1]')).toEqual(['a.invalid 3306', '::1 3306']);
  });

  it.each([
    ...['host', 'PGHOST', 'hostaddr', 'port', '%68ost', 'service', 'socketFactory'].map(
      (name) => `jdbc:postgresql://db.invalid?${name}=hunter2`,
    ),
    ...['socketPath', 'localSocket', 'namedPipePath', 'socksProxyHost'].map(
      (name) => `jdbc:mysql://db.invalid?a=b&${name}=hunter2`,
    ),
    'jdbc:postgresql://%2Fhunter2',
    'jdbc:postgresql:///shop',
    'jdbc:postgresql:shop',
    'jdbc:postgresql://reader:hunter2@db.invalid',
    'jdbc:postgresql://db.invalid:65536',
    'jdbc:postgresql://db.invalid/%',
    'jdbc:postgresql://db.invalid?sslmode=hunter2',
    'jdbc:postgresql://db.invalid?connectTimeout=hunter2',
    'jdbc:mysql://address=(host=db.invalid)(password=hunter2)',
    'jdbc:mysql://127.0.0.1?sslMode=VERIFY_IDENTITY',
    'jdbc:mysql://db.invalid?tinyInt1isBit=hunter2',
    'jdbc:oracle:thin:reader/hunter2@db.invalid',
  ])('is refused, and not quoted, if it is %s', async (url) => {
    const message = expect.stringMatching(/^The option 'base-url' (?!.*hunter2)/);
    await expect(targetsOf(url)).rejects.toMatchObject({ code: 'invalid', message });
  });

  it.each([
    ['postgresql', '', 'prefer'],
    ['postgresql', 'ssl=true', 'verify-full'],
    ['postgresql', 'ssl&sslfactory=org.postgresql.ssl.NonValidatingFactory', 'require'],
    ['postgresql', 'ssl=true&sslmode=verify-ca', 'verify-ca'],
    ['mysql', '', 'prefer'],
    ['mysql', 'useSSL=false', 'disable'],
    ['mysql', 'requireSSL=true', 'require'],
    ['mysql', 'verifyServerCertificate=true', 'verify-ca'],
    ['mysql', 'sslMode=VERIFY_IDENTITY', 'verify-full'],
    ['mysql', 'useSSL=true', 'prefer'],
    ['mariadb', 'sslMode=trust', 'require'],
    ['mariadb', 'useSsl=true', 'verify-full'],
    ['mariadb', 'useSsl=true&disableSslHostnameVerification=true', 'verify-ca'],
    ['mariadb', 'useSsl=true&trustServerCertificate=true', 'require'],
  ])('for %s with "%s" asks for the TLS mode %s', (scheme, query, tls) => {
    expect(connectionSettings(new JdbcUrl(`jdbc:${scheme}://db.invalid?${query}`)).tls).toBe(tls);
  });

  it("gives time-outs in each driver's unit, and never none", () => {
    const of = (scheme: string) =>
      connectionSettings(new JdbcUrl(`jdbc:${scheme}://db.invalid?connectTimeout=20&socketTimeout=0`));
    expect(of('postgresql')).toMatchObject({ connectTimeoutMs: 20_000, queryTimeoutMs: 5000 });
    expect(of('mysql')).toMatchObject({ connectTimeoutMs: 20, queryTimeoutMs: 5000 });
  });

  it('may name the default database, but not another one', async () => {
    await expect(targetsOf('jdbc:mysql://db.invalid/shop', {})).resolves.toHaveLength(1);
    await expect(targetsOf('jdbc:mysql://db.invalid/shop')).resolves.toHaveLength(1);
    await expect(targetsOf('jdbc:mysql://db.invalid/other')).rejects.toThrow('name different databases');
    await expect(targetsOf('jdbc:mysql://db.invalid', {})).rejects.toThrow('Name a database');
    await expect(targetsOf('jdbc:mysql://db.invalid/shop', { password: ' ' })).rejects.toThrow(
      "'password' cannot be blank",
    );
  });
});

it('does not read a huge file as its authorities', async () => {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  finallyDo(() => server.close());
  const file = join(scratchFolder(), 'huge.pem');
  writeFileSync(file, Buffer.alloc(5 * 2 ** 20));

  const { port } = server.address() as AddressInfo;
  const url = `jdbc:postgresql://127.0.0.1:${port}/shop?sslmode=verify-ca&sslrootcert=${file}`;
  const options = { 'base-url': url, username: 'reader', password: 'hunter2' };
  const context = { name: 'db', options, configuration: {}, analyser: sqlAnalyser, checkTarget: () => undefined };
  const catalog = await jdbcCatalogFactory.createCatalog(context);
  await expect(catalog.open()).rejects.toThrow(/certificates that Annalog's server cannot read/);
});
