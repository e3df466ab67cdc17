const KEY = 'annalog.token';

export function storedToken(): string | undefined {
  return sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? undefined;
}

/** Unless it is to `last`, it ends with the tab. */
export function storeToken(token: string, last: boolean): void {
  forgetToken();
  (last ? localStorage : sessionStorage).setItem(KEY, token);
}

export function forgetToken(): void {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
}

/** Another tab may sign in as somebody else, and this one must not go on under the old name. */
export function reloadOnOtherToken(): void {
  addEventListener('storage', ({ key }) => {
    if ((key ?? KEY) === KEY && sessionStorage.getItem(KEY) === null) location.reload();
  });
}
