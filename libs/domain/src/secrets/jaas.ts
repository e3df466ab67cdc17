import { isReference } from './references.js';

const ENTRY = /^\s*[\w.$]+\s+(?:required|requisite|sufficient|optional)(?=\s)/i;
const PARAMETER = /\s+([\w.-]+)\s*=\s*(?:"([^"\\]*)"|'([^'\\]*)'|(\w+))/gy;

/** Any other parameter may be a secret, under a name that only its login module knows. */
const PUBLIC_PARAMETER =
  /^(?:username|principal|scope|serviceName|keyTab|useKeyTab|storeKey|tokenauth|(?:oauth\.)?client\.?id|extension_\w+)$/i;

/** Whether a text is a JAAS entry, in which this parameter may be a secret. */
export function isSecretJaasParameter(text: string, name: string): boolean {
  return ENTRY.test(text.slice(0, 512)) && !PUBLIC_PARAMETER.test(name);
}

/** Whether this is one JAAS entry that has references in the place of all its secrets, and so can be shown. */
export function isJaasByReference(text: string): boolean {
  const entry = ENTRY.exec(text)?.[0];
  if (entry === undefined) return false;
  const rest = text.slice(entry.length);
  const parameters = Array.from(rest.matchAll(PARAMETER), ([, name = '', double, single, bare = '']) => ({
    name,
    byReference: isReference(double ?? single ?? bare),
  }));
  return (
    /^;?$/.test(rest.replace(PARAMETER, '').trim()) &&
    parameters.some(({ byReference }) => byReference) &&
    parameters.every(({ name, byReference }) => byReference || PUBLIC_PARAMETER.test(name))
  );
}

const ESCAPED_PARAMETER = /\s+([\w.-]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([\w$-]+))/gy;

/** The parameters of a JAAS entry, or none if the text is not one. */
export function jaasParameters(text: string): Partial<Record<string, string>> {
  const entry = ENTRY.exec(text)?.[0];
  const parameters = entry === undefined ? [] : [...text.slice(entry.length).matchAll(ESCAPED_PARAMETER)];
  return Object.fromEntries(
    parameters.map(([, name = '', double, single, bare = '']) => [
      name,
      (double ?? single ?? bare).replace(/\\(.)/g, '$1'),
    ]),
  );
}
