import { invalid } from '#domain';
import { checkJsonSize } from '../limits/json-size.js';

/**
 * Fastify's own parser would replace bad bytes without a word and refuse an option called `__proto__`,
 * and its errors quote the body, which may hold a secret.
 */
export function parseJsonBody(body: Buffer, contentType = ''): unknown {
  if (!/^application\/(?:[\w-]+\+)?json\s*(?:;|$)/i.test(contentType)) {
    throw invalid('The body must be JSON, sent with "Content-Type: application/json".');
  }
  checkJsonSize(body);
  const text = decodeUtf8(body);
  try {
    return JSON.parse(text);
  } catch (error) {
    const where = / at position \d+/.exec((error as SyntaxError).message)?.[0] ?? '';
    throw invalid(`The body is not valid JSON${where}.`);
  }
}

function decodeUtf8(body: Buffer): string {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(body);
  } catch {
    throw invalid('The body is not valid UTF-8. It seems to be in another encoding.');
  }
}
