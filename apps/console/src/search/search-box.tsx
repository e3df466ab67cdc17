import { Search } from 'lucide-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { go, usePlace } from '../place/navigation.js';
import { placeOfPage } from '../place/place.js';

export function SearchBox(): ReactNode {
  const place = usePlace();
  const input = useRef<HTMLInputElement>(null);

  useEffect(() => {
    function focusOnShortcut(event: KeyboardEvent): void {
      const [target] = event.composedPath();
      const isTyping =
        target instanceof HTMLElement &&
        (target.isContentEditable || target.matches('input:not([type=range]), select'));
      const isShortcut = event.metaKey || event.ctrlKey ? event.key === 'k' : event.key === '/' && !isTyping;
      if (!isShortcut) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    }
    addEventListener('keydown', focusOnShortcut);
    return () => removeEventListener('keydown', focusOnShortcut);
  }, []);

  function search(q: string): void {
    const isSearching = place.page === 'search';
    go({ ...(isSearching ? place : placeOfPage('search', place)), q: q || undefined }, { replace: isSearching });
  }

  return (
    <form
      className="search-box"
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        // The last query's results stay while this one's are on their way.
        const hits = document.querySelector<HTMLElement>('.hits');
        if (hits?.dataset.q === place.q?.trim()) hits?.querySelector('a')?.focus();
      }}
    >
      <Search size={15} />
      <input
        ref={input}
        type="search"
        aria-label="Search"
        placeholder="Search names, columns, options, topics"
        value={place.q ?? ''}
        onChange={({ target }) => search(target.value)}
      />
      <kbd aria-hidden>/</kbd>
    </form>
  );
}
