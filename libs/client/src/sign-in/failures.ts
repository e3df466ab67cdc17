import * as oauth from 'oauth4webapi';
import { AnnalogError, messageOf, quoteString, unavailable } from '#domain';

const PUBLIC_CLIENT =
  "An admin must register 'annalog.oidc.client-id' there as a public client, with the code flow and no secret.";

/** What to do about the errors of OAuth that a wrong setting causes. */
const ADVICE = new Map([
  ['invalid_client', PUBLIC_CLIENT],
  ['unauthorized_client', PUBLIC_CLIENT],
  ['invalid_scope', "An admin must allow the scope there, or change 'annalog.oidc.scopes'."],
  ['invalid_target', "An admin must correct the resource in 'annalog.oidc.parameters'."],
]);

const PASSING = ['server_error', 'temporarily_unavailable'];

/** For a request that got no answer. Node gives the cause, where a browser does not. */
export function unreachable(address: string, error: unknown): AnnalogError {
  const { cause, name } = error as Error;
  const provider = `The identity provider at ${new URL(address).origin}`;
  if (name === 'TimeoutError') return unavailable(`${provider} did not answer in time.`, error);
  if (cause) return unavailable(`${provider} cannot be reached (${messageOf(cause)}).`, error);
  return unavailable(`${provider} cannot be reached. It is down, or does not allow this page's origin (CORS).`, error);
}

/** Names the cause of a failure to do something, as in `sign you in`. An outage is `unavailable`, and the rest `unauthorized`. */
export function explained(action: string, error: unknown): AnnalogError {
  if (error instanceof AnnalogError) return error;
  if (error instanceof oauth.AuthorizationResponseError || error instanceof oauth.ResponseBodyError) {
    return refusal(action, error.error, error.error_description);
  }
  if (error instanceof oauth.WWWAuthenticateChallengeError) return refusal(action, 'invalid_client');
  const { code, cause } = error as { code?: string; cause?: unknown };
  if (code === oauth.JWT_TIMESTAMP_CHECK) {
    return new AnnalogError(
      'unauthorized',
      "The identity provider's token is out of date by this device's clock. Correct the clock.",
    );
  }
  const fault = cause instanceof Response ? `status ${cause.status} from ${cause.url}` : messageOf(error);
  return unavailable(`The identity provider could not ${action}: its answer is not valid (${fault}).`, error);
}

function refusal(action: string, code: string, description?: string): AnnalogError {
  const reason = description ? `${code}: ${description}` : code;
  if (PASSING.includes(code)) return unavailable(`The identity provider could not ${action} (${reason}). Try again.`);
  const message =
    code === 'access_denied'
      ? `Access was denied at the identity provider, by you or by its rules (${reason}).`
      : `The identity provider refused to ${action} (${reason}). ${ADVICE.get(code) ?? ''}`;
  return new AnnalogError('unauthorized', message.trim());
}

export function otherIssuer(ours: string, theirs: unknown): AnnalogError {
  const names = `calls itself ${quoteString(String(theirs))}, but 'annalog.oidc.issuer' is ${quoteString(ours)}`;
  return unavailable(`The identity provider ${names}. An admin must make them the same.`);
}
