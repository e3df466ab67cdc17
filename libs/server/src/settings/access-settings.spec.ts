import { expect, it } from 'vitest';
import { Settings } from './settings.js';

const OIDC = {
  ANNALOG_ADMIN_TOKEN: 'the-admin-token',
  ANNALOG_OIDC_ISSUER: 'https://idp.invalid',
  ANNALOG_OIDC_AUDIENCE: 'annalog',
  ANNALOG_OIDC_JWKS_URL: 'https://idp.invalid/keys',
};
const CERT = 'test/fixtures/tls/test-only.crt';

it.each([
  [{ ...OIDC, ANNALOG_ADMIN_TOKEN: '' }, /needs ANNALOG_ADMIN_TOKEN/],
  [{ ...OIDC, ANNALOG_OIDC_AUDIENCE: '' }, /needs both/],
  [{ ANNALOG_OIDC_CLIENT_ID: 'annalog' }, /needs both/],
  [{ ...OIDC, ANNALOG_OIDC_ISSUER: 'http://idp.invalid', ANNALOG_OIDC_JWKS_URL: '' }, /issuer' must be an https URL/],
  [{ ...OIDC, ANNALOG_OIDC_ISSUER: 'http://idp.invalid', ANNALOG_OIDC_CLIENT_ID: 'a' }, /issuer' must be an https URL/],
  [{ ...OIDC, ANNALOG_OIDC_CLI_REDIRECT_URL: 'http://127.0.0.1.invalid/callback' }, /must be on loopback/],
  [{ ...OIDC, ANNALOG_OIDC_PARAMETERS: 'audience' }, /a query string/],
  [{ ...OIDC, ANNALOG_OIDC_JWKS_URL: 'http://idp.invalid/keys' }, /must be an https URL/],
  [{ ...OIDC, ANNALOG_OIDC_ALGORITHMS: 'RS256,HS256' }, /annalog.oidc.algorithms/],
  [{ ANNALOG_TLS_CERT_FILE: CERT }, /needs both/],
  [{ ANNALOG_TLS_CERT_FILE: CERT, ANNALOG_TLS_KEY_FILE: CERT }, /its unencrypted key/],
])('refuses unsafe or partial settings (%#)', (environment, reason) =>
  expect(() => new Settings({ environment })).toThrow(reason),
);
