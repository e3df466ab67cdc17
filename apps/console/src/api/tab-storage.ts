import { useCallback, useMemo, useSyncExternalStore } from 'react';
import { storageKey } from './token.js';

const CHANGE = 'annalog.stored';

const PREFIX = `${storageKey('state')} `;

/** Whose state this page holds in memory. A page has one owner for life: another principal gets a new page. */
let owner: string | undefined;
let isReleased = false;

function keyOf(name: string): string {
  return `${PREFIX}${JSON.stringify(owner)} ${name}`;
}

function watchStorage(notify: () => void): () => void {
  addEventListener(CHANGE, notify);
  return () => removeEventListener(CHANGE, notify);
}

/** State that outlasts a visit to another page, a reload and an expired token, but not the tab or a change of user. */
export function useTabState<T>(name: string): [value: T | undefined, store: (value: T | undefined) => void] {
  const key = keyOf(name);
  const text = useSyncExternalStore(watchStorage, () => sessionStorage.getItem(key));
  const store = useCallback(
    (value: T | undefined) => {
      if (isReleased) return;
      if (value === undefined) sessionStorage.removeItem(key);
      else sessionStorage.setItem(key, JSON.stringify(value));
      dispatchEvent(new Event(CHANGE));
    },
    [key],
  );
  return [useMemo(() => (text === null ? undefined : (JSON.parse(text) as T)), [text]), store];
}

/**
 * Gives the tab to a principal, and removes what any other has left in it.
 * False if the page's memory is another's, in which case the page is about to load again and must show nothing.
 */
export function claimTab(principal: string): boolean {
  if (owner === undefined) {
    owner = principal;
    removeState((key) => !key.startsWith(keyOf('')));
    claimAddress();
    addEventListener('popstate', claimAddress);
  } else if (owner !== principal && !isReleased) {
    releaseTab();
    location.replace('./');
  }
  return !isReleased;
}

/** Removes the owner's state, and takes no more. The caller then leaves the page, which clears its memory. */
export function releaseTab(): void {
  isReleased = true;
  removeState(() => true);
}

function removeState(isToGo: (key: string) => boolean): void {
  for (const key of Object.keys(sessionStorage))
    if (key.startsWith(PREFIX) && isToGo(key)) sessionStorage.removeItem(key);
}

/**
 * An address holds a page, a search's text and a target. Each entry of the tab's history is marked with who visited it,
 * so another's entry leads to the first page, while a link that was opened to sign in has no mark and is followed.
 */
function claimAddress(): void {
  const state = history.state as { visitor?: string } | null;
  if (state?.visitor === undefined) history.replaceState({ ...state, visitor: owner }, '');
  else if (state.visitor !== owner) history.replaceState({ visitor: owner }, '', './');
}
