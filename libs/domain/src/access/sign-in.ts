import { isLoopback } from './loopback.js';

/** Outside `/v1`, since it is read before there is a token. */
export const SIGN_IN_PATH = '/sign-in.json';

/** Ends each refusal of a token. */
export const TOKEN_ADVICE = 'Send "Authorization: Bearer …", set ANNALOG_TOKEN, or run "annalog login".';

/** For a user of the console, or one who has just run the command. */
export function withoutTokenAdvice(refusal: string): string {
  return refusal.replace(` ${TOKEN_ADVICE}`, '');
}

/** How the console or the CLI is known to the identity provider. Both are public clients, so none of it is secret. */
export interface ProviderRegistration {
  readonly issuer: string;
  readonly clientId: string;
  /** What the server demands of a token's `aud`. */
  readonly audience: string;
  /** Absent for the usual ones, as far as the provider has them. */
  readonly scopes?: readonly string[];
  /** Added to the authorization request. An empty one is taken out of it. */
  readonly parameters: Readonly<Record<string, string>>;
}

/** What a server answers at `SIGN_IN_PATH`. A client that is absent takes only a pasted token. */
export interface SignInOffer {
  readonly console?: ProviderRegistration;
  readonly cli?: ProviderRegistration & { readonly redirectUrl: string };
}

/** Whether the CLI can listen at the URL, and no other machine can. */
export function isLoopbackRedirect(text: string): boolean {
  return text.startsWith('http://') && !/[?#]/.test(text) && URL.canParse(text) && isLoopback(new URL(text).hostname);
}
