import { Connection, findProvider, holderOfNewToken, SIGN_IN_OFFER } from '#client';
import { messageOf, type SignInOffer, unsupported } from '#domain';
import { printable } from '../terminal/text.js';
import { LoopbackRedirect } from './loopback-redirect.js';
import { openBrowser } from './open-browser.js';
import { SavedLogin } from './saved-login.js';

export interface LoginOptions {
  readonly browser: boolean;
  readonly port?: number;
  readonly switchUser?: boolean;
}

export async function login(server: string, { browser, port, switchUser = false }: LoginOptions): Promise<void> {
  const { redirectUrl, ...registration } = await registrationAt(server);
  const provider = await findProvider(registration);
  const redirect = await LoopbackRedirect.listen(redirectUrl, port);
  try {
    const { url, pending } = await provider.begin(redirect.url, switchUser);
    console.error(`To sign in to ${server}, open this address in a browser on this machine:\n\n${url.href}\n`);
    if (browser) openBrowser(url);
    await redirect.receive(pending.state, async (answer) => {
      const signIn = await provider.finish(pending, answer);
      const self = await holderOfNewToken(new Connection({ url: server, token: signIn.token }));
      await new SavedLogin(server).save(signIn);
      console.log(printable(`Signed in to ${server} as ${self.principal}.`));
      if (self.rights.length === 0)
        console.error('note: Neither you nor your groups have any rights yet. Ask an admin for a grant.');
      if (signIn.refreshToken === undefined) {
        console.error(
          `note: The identity provider gave no refresh token, so this lasts until ${new Date(signIn.expiresAt).toISOString()}.`,
        );
      }
      if (process.env.ANNALOG_TOKEN !== undefined)
        console.error('note: ANNALOG_TOKEN is set, and is used in place of this sign-in.');
    });
  } finally {
    redirect.close();
  }
}

export async function logout(server: string): Promise<void> {
  const signIn = await new SavedLogin(server).remove();
  console.log(signIn ? `Signed out of ${server}.` : `You are not signed in to ${server}.`);
  if (signIn?.refreshToken === undefined) return;
  try {
    await (await findProvider(signIn.registration)).revoke(signIn);
  } catch (error) {
    console.error(printable(`note: The refresh token is deleted here, but not revoked. ${messageOf(error)}`));
  }
}

async function registrationAt(server: string): Promise<NonNullable<SignInOffer['cli']>> {
  const answer = await new Connection({ url: server }).attempt(SIGN_IN_OFFER);
  // Only a gateway has the route.
  const registration = 'value' in answer ? (answer.value as SignInOffer).cli : undefined;
  if (registration) return registration;
  throw unsupported(
    `${server} offers no sign-in through an identity provider, which takes a gateway with 'annalog.oidc.client-id'. ` +
      'If it needs a token, set ANNALOG_TOKEN.',
  );
}
