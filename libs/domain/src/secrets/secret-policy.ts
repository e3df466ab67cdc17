import type { Options } from '../model/options.js';
import { isJaasByReference } from './jaas.js';
import { concealSpans } from './references.js';
import { holdsUrl, urlSecrets } from './url-secrets.js';

/** Flink's own list (`GlobalConfiguration`), and two more that schema registries and REST catalogs use. */
const SENSITIVE_KEY_PARTS = [
  'password',
  'secret',
  'fs.azure.account.key',
  'apikey',
  'api-key',
  'auth-params',
  'service-key',
  'token',
  'basic-auth',
  'jaas.config',
  'http-headers',
  'credential',
  'user.info',
];

/** In a URL, drivers and signed links have names of their own. */
const SENSITIVE_PARAMETER = /(?:pwd|passwd|^pass|^sig|signature|(?:api|access|account|private)[_-]?key)$/i;

/** Says what is a secret, and how it looks when masked. Masking masked text changes nothing. */
export class SecretPolicy {
  private readonly keyParts: readonly string[];

  constructor(extraKeyParts: readonly string[] = []) {
    this.keyParts = [...SENSITIVE_KEY_PARTS, ...extraKeyParts.map((part) => part.toLowerCase())];
  }

  isSensitiveKey(key: string): boolean {
    const lowered = key.toLowerCase();
    return this.keyParts.some((part) => lowered.includes(part));
  }

  /** An option's masked value, or `undefined` if it is no secret. A reference to a named secret always shows. */
  conceal(key: string, value: string): string | undefined {
    if (!this.isSensitiveKey(key) || isJaasByReference(value)) return this.concealText(value);
    return concealSpans(value, () => [[0, value.length]]);
  }

  /** Text with the passwords in its URLs masked, or `undefined` if it has none. */
  concealText(text: string): string | undefined {
    if (!holdsUrl(text)) return undefined;
    const isSensitive = (name: string): boolean => this.isSensitiveKey(name) || SENSITIVE_PARAMETER.test(name);
    return concealSpans(text, (plain) => urlSecrets(plain, isSensitive));
  }

  maskOptions(options: Options): Options {
    return Object.fromEntries(Object.entries(options).map(([key, value]) => [key, this.conceal(key, value) ?? value]));
  }
}
