import { useMemo, useSyncExternalStore } from 'react';
import { parsePlace, type Place, printPlace } from './place.js';

function watchAddress(notify: () => void): () => void {
  addEventListener('popstate', notify);
  return () => removeEventListener('popstate', notify);
}

export function usePlace(): Place {
  const search = useSyncExternalStore(watchAddress, () => location.search);
  return useMemo(() => parsePlace(search), [search]);
}

export function go(place: Place, { replace = false } = {}): void {
  const address = new URL(printPlace(place), location.href);
  history[replace || address.href === location.href ? 'replaceState' : 'pushState'](null, '', address);
  dispatchEvent(new PopStateEvent('popstate'));
}

/** Says more exactly where the user already is, and so is no step for the back button. */
export function amend(parts: Place): void {
  go({ ...parsePlace(location.search), ...parts }, { replace: true });
}
