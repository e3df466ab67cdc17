import { hash, randomBytes } from 'node:crypto';
import { AnnalogError, TOKEN_ADVICE } from '#domain';

/** Lets a scanner of repositories and logs find a token that has leaked. */
const PREFIX = 'annalog_';

export function newToken(): string {
  return PREFIX + randomBytes(32).toString('hex');
}

export function looksLikeNamedToken(token: string): boolean {
  return token.startsWith(PREFIX);
}

/** A token is 256 random bits, so a fast hash leaves nothing to guess. */
export function hashOfToken(token: string): string {
  return hash('sha256', token);
}

export function unauthorized(problem: string): AnnalogError {
  return new AnnalogError('unauthorized', `${problem}. ${TOKEN_ADVICE}`);
}
