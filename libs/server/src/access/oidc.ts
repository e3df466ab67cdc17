import type { JWTPayload, JWTVerifyGetKey } from 'jose';
import { LRUCache } from 'lru-cache';
import {
  hasCode,
  isHttpsOrLoopback,
  LATEST_INSTANT,
  LIMITS,
  messageOf,
  oidcPrincipal,
  ownValue,
  unavailable,
} from '#domain';
import type { OidcSettings } from '../settings/access-settings.js';
import { isRecord } from '../validation/dto.js';
import { discoverProvider } from './discovery.js';
import { hashOfToken, unauthorized } from './tokens.js';

/** A signature is checked once in this time, and not at each request. */
const REMEMBERED_MS = 60_000;

/** For a provider whose clock is ahead. It is never added to a token's life. */
const CLOCK_TOLERANCE_S = 30;

export interface OidcIdentity {
  readonly principal: string;
  readonly groups: readonly string[];
  /** The provider has left the groups out, and says so. */
  readonly hasGroupOverage: boolean;
  readonly expiresAt: string;
}

/** Checks bearer tokens against an identity provider's published keys. */
export class Oidc {
  private readonly verified = new LRUCache<string, OidcIdentity>({ max: 10_000, ttl: REMEMBERED_MS });
  private keys?: Promise<JWTVerifyGetKey>;

  constructor(private readonly settings: OidcSettings) {}

  async identify(token: string): Promise<OidcIdentity> {
    const hash = hashOfToken(token);
    let identity = this.verified.get(hash);
    if (!identity) this.verified.set(hash, (identity = this.identityIn(await this.verify(token))));
    if (Date.parse(identity.expiresAt) <= Date.now()) throw unauthorized('The token has expired');
    return identity;
  }

  private async verify(token: string): Promise<JWTPayload> {
    const { errors, jwtVerify } = await import('jose');
    const { issuer, audience, algorithms } = this.settings;
    const findKey: JWTVerifyGetKey = async (...input) => {
      try {
        const keys = await (this.keys ??= this.findKeys());
        return await keys(...input);
      } catch (error) {
        if (error instanceof errors.JWKSNoMatchingKey || error instanceof errors.JWKSMultipleMatchingKeys) throw error;
        throw unavailable(`The identity provider's keys could not be read (${messageOf(error)}).`, error);
      }
    };
    const checks = { issuer, audience, algorithms: [...algorithms], requiredClaims: ['exp'] };
    try {
      return (await jwtVerify(token, findKey, { ...checks, clockTolerance: CLOCK_TOLERANCE_S })).payload;
    } catch (error) {
      if (hasCode(error, 'unavailable')) throw error;
      if (error instanceof errors.JWTExpired) throw unauthorized('The token has expired');
      if (error instanceof errors.JWSInvalid) throw unauthorized('The token is not valid');
      if (error instanceof errors.JOSEAlgNotAllowed)
        throw unauthorized('The token is not valid, because of its algorithm');
      // Other messages may quote the token's header.
      const reason = error instanceof errors.JWTClaimValidationFailed ? `its claim '${error.claim}'` : 'its signature';
      throw unauthorized(`The token is not valid, because of ${reason}`);
    }
  }

  private async findKeys(): Promise<JWTVerifyGetKey> {
    const { createRemoteJWKSet } = await import('jose');
    try {
      const url = this.settings.jwksUrl ?? (await discoverProvider(this.settings.issuer)).jwks_uri ?? '';
      if (!isHttpsOrLoopback(url)) throw new Error('its discovery document names no https URL for them');
      return createRemoteJWKSet(new URL(url));
    } catch (error) {
      // The next token asks again.
      this.keys = undefined;
      throw error;
    }
  }

  private identityIn(claims: JWTPayload): OidcIdentity {
    const { principalClaim, groupsClaim } = this.settings;
    const subject = claimAt(claims, principalClaim);
    if (!isName(subject)) throw unauthorized(`The token has no name in its claim '${principalClaim}'`);
    // At some providers anyone can type in anyone's address.
    if (principalClaim === 'email' && String(claims.email_verified) === 'false') {
      throw unauthorized("The token's email address is not verified");
    }
    const groups = [claimAt(claims, groupsClaim)].flat().filter(isName);
    const expiresAt = new Date(Math.min((claims.exp ?? 0) * 1000, LATEST_INSTANT)).toISOString();
    return {
      principal: oidcPrincipal(subject),
      groups,
      hasGroupOverage: hasGroupOverage(claims, groupsClaim),
      expiresAt,
    };
  }
}

/**
 * For a member of over 200 groups, Entra ID puts a pointer to its own API in place of the claim, as one of OpenID's
 * distributed claims. In a token that travels in a URL it sets `hasgroups` instead.
 */
function hasGroupOverage(claims: JWTPayload, groupsClaim: string): boolean {
  if (claimAt(claims, groupsClaim) !== undefined) return false;
  const isElsewhere = isRecord(claims._claim_names) && Object.hasOwn(claims._claim_names, groupsClaim);
  return isElsewhere || (groupsClaim === 'groups' && String(claims.hasgroups) === 'true');
}

/** A claim of that very name, or else one within others, as in `realm_access.roles`. */
function claimAt(claims: JWTPayload, name: string): unknown {
  const inside = (holder: unknown, part: string): unknown => (isRecord(holder) ? ownValue(holder, part) : undefined);
  return ownValue(claims, name) ?? name.split('.').reduce(inside, claims);
}

function isName(value: unknown): value is string {
  return typeof value === 'string' && value.length <= LIMITS.nameLength && /^[^\p{Cc}\p{Cs}]+$/u.test(value);
}
