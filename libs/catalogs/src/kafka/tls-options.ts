import type { ConnectionOptions } from 'node:tls';
import { decodePem, invalid, type Options, ownValue, quoteString, unsupported } from '#domain';
import { readTlsFile } from '../factories/tls-file.js';

/** Files are read at each new connection, so a renewed certificate is picked up. */
export type TlsSource = () => Promise<ConnectionOptions>;

/** From the `ssl.*` settings of Kafka's Java client, which the registry's client shares. `prefix` ends in `ssl.`. */
export function tlsSource(options: Options, prefix: string): TlsSource {
  const option = (key: string): string | undefined => ownValue(options, prefix + key);
  const location = (store: string, types: readonly string[]): string | undefined => {
    const path = option(`${store}.location`);
    if (path === undefined || types.includes(option(`${store}.type`)?.toUpperCase() ?? 'JKS')) return path;
    throw unsupported(
      `Annalog cannot read this kind of store. Convert the file of ${quoteString(`${prefix}${store}.location`)} ` +
        `to ${types.join(' or ')}, and say so in ${quoteString(`${prefix}${store}.type`)}.`,
    );
  };
  const truststore = location('truststore', ['PEM']);
  const keystore = location('keystore', ['PEM', 'PKCS12']);
  const isPkcs12 = option('keystore.type')?.toUpperCase() === 'PKCS12';
  const checksName = option('endpoint.identification.algorithm') !== '';

  const read = async (store: string, path: string): Promise<Buffer> => {
    const bytes = await readTlsFile(path);
    if (bytes) return bytes;
    throw invalid(`Annalog's server cannot read the file of ${quoteString(`${prefix}${store}.location`)}.`);
  };

  return async () => {
    const ca =
      truststore === undefined
        ? pemOf(option('truststore.certificates'))
        : decodePem(await read('truststore', truststore));
    const own = keystore === undefined ? undefined : await read('keystore', keystore);
    const identity = isPkcs12
      ? { pfx: own, passphrase: option('keystore.password') }
      : {
          cert: own ?? pemOf(option('keystore.certificate.chain')),
          key: own ?? pemOf(option('keystore.key')),
          passphrase: option('key.password'),
        };
    return { ca, ...identity, ...(checksName ? {} : { checkServerIdentity: () => undefined }) };
  };
}

/** Java takes PEM that is all on one line, and OpenSSL does not. */
function pemOf(text: string | undefined): string | undefined {
  return text?.replace(/\s*(-----(?:BEGIN|END) [A-Z\d ]+-----)\s*/g, '\n$1\n');
}
