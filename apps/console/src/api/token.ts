import type { ProviderSignIn } from '#client';

/** Servers behind one proxy share the browser's storage, and each must be sent only its own token. */
export function storageKey(name: string): string {
  return `annalog.${name}${location.pathname.replace(/\/$/, '')}`;
}

const PASTED = storageKey('token');
const FROM_PROVIDER = storageKey('sign-in');

export interface StoredSignIn extends ProviderSignIn {
  /** Stays the same through renewals. */
  readonly id: string;
}

/** A pasted token, or a sign-in through the identity provider. */
export type Credentials = string | StoredSignIn;

function credentialsIn(storage: Storage): Credentials | undefined {
  const signIn = storage.getItem(FROM_PROVIDER);
  return signIn === null ? (storage.getItem(PASTED) ?? undefined) : (JSON.parse(signIn) as StoredSignIn);
}

export function storedCredentials(): Credentials | undefined {
  return credentialsIn(sessionStorage) ?? credentialsIn(localStorage);
}

function storedId(): string | undefined {
  const credentials = storedCredentials();
  return typeof credentials === 'object' ? credentials.id : credentials;
}

/** The credentials that this page's memory was read with. */
let idInUse = storedId();

/** Unless they are to `last`, they end with the tab. */
export function storeCredentials(credentials: Credentials, last: boolean): void {
  forgetCredentials();
  const storage = last ? localStorage : sessionStorage;
  if (typeof credentials === 'string') storage.setItem(PASTED, credentials);
  else storage.setItem(FROM_PROVIDER, JSON.stringify(credentials));
  idInUse = storedId();
}

/** Replaces an earlier form of the same sign-in, wherever that is. After a sign-out there is none. */
export function storeRenewal(signIn: StoredSignIn): void {
  for (const storage of [sessionStorage, localStorage]) {
    const stored = credentialsIn(storage);
    if (typeof stored === 'object' && stored.id === signIn.id && stored.renewAt < signIn.renewAt) {
      storage.setItem(FROM_PROVIDER, JSON.stringify(signIn));
    }
  }
}

export function forgetCredentials(): void {
  for (const storage of [sessionStorage, localStorage])
    for (const key of [PASTED, FROM_PROVIDER]) storage.removeItem(key);
}

/** Another tab may sign in as somebody else, and Back may revive a page from before a sign-out. Neither may go on under the old name. */
export function reloadOnOtherCredentials(): void {
  for (const event of ['storage', 'pageshow']) {
    addEventListener(event, () => {
      if (storedId() !== idInUse) location.reload();
    });
  }
}
