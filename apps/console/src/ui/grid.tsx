import { type ReactNode, useState } from 'react';
import { formatCount } from './format.js';

const PORTION = 200;

/**
 * The first of many items, and a button that shows more. It keeps a table of 9,000 columns from hanging the page.
 * A list that has `loadMore` comes in portions already, and how much is left of it is not known.
 */
export function usePortion<Item>(
  items: readonly Item[],
  loadMore?: () => unknown,
): [shown: readonly Item[], more: ReactNode] {
  const [limit, setLimit] = useState(PORTION);
  function showNextPage(): unknown {
    setLimit(Infinity);
    return loadMore?.();
  }
  if (loadMore) return [items, <More key="more" onClick={showNextPage} />];
  const label = `Show more (${formatCount(items.length - limit)} left)`;
  const more = items.length > limit && <More label={label} onClick={() => setLimit(limit + 2 * PORTION)} />;
  return [items.slice(0, limit), more];
}

interface MoreProps {
  readonly label?: string;
  /** While a promise that it returns is pending, the button says that it loads. */
  readonly onClick?: () => unknown;
}

export function More({ label = 'Show more', onClick }: MoreProps): ReactNode {
  const [isLoading, setLoading] = useState(false);
  function press(): void {
    const loading = onClick?.();
    if (!(loading instanceof Promise)) return;
    setLoading(true);
    void loading.finally(() => setLoading(false));
  }
  return (
    onClick && (
      <button type="button" className="more" aria-busy={isLoading} onClick={press}>
        {isLoading ? 'Loading…' : label}
      </button>
    )
  );
}

interface Props<Item> {
  readonly label: string;
  readonly headings: readonly string[];
  readonly items: readonly Item[];
  /** One or more `<tr>`, with a key. */
  readonly children: (item: Item, index: number) => ReactNode;
  readonly className?: string;
  readonly loadMore?: () => unknown;
}

export function Grid<Item>({ label, headings, items, children, className = '', loadMore }: Props<Item>): ReactNode {
  const [shown, more] = usePortion(items, loadMore);
  return (
    <>
      <div className="scrolls" role="group" aria-label={label} tabIndex={0}>
        <table className={`grid ${className}`} aria-label={label}>
          <thead>
            <tr>
              {headings.map((heading, index) => (
                <th key={index} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>{shown.map(children)}</tbody>
        </table>
      </div>
      {more}
    </>
  );
}
