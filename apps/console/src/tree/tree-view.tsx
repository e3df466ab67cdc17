import { defaultRangeExtractor, useVirtualizer } from '@tanstack/react-virtual';
import { ChevronRight } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useCallback, useEffect, useMemo, useRef, useState } from 'react';
import { KindIcon } from '../ui/kind-icon.js';
import type { Row } from './rows.js';

const ROW_HEIGHT = 28;
const ROWS_PER_PAGE_KEY = 20;

/** Long names often differ only at their end, so that much of a name is never cut. */
const KEPT_END = 9;

interface Props {
  readonly rows: readonly Row[];
  readonly isBusy: boolean;
  readonly selected?: string;
  readonly onChoose: (row: Row) => void;
  readonly onOpen: (row: Row, isOpen: boolean) => void;
  readonly onMore: (list: string) => void;
}

/** Only the rows in view are in the document. The focus stays on the tree, which names its active row. */
export function TreeView({ rows, isBusy, selected, onChoose, onOpen, onMore }: Props): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const [activeKey, setActiveKey] = useState(selected);
  const active = useMemo(
    () =>
      Math.max(
        0,
        rows.findIndex(({ key }) => key === activeKey),
      ),
    [rows, activeKey],
  );
  const list = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 12,
    paddingStart: 8,
    paddingEnd: 8,
    rangeExtractor: useCallback<typeof defaultRangeExtractor>(
      (range) => [...new Set([...defaultRangeExtractor(range), active])].sort((a, b) => a - b),
      [active],
    ),
  });
  const items = list.getVirtualItems();

  useEffect(() => setActiveKey((key) => selected ?? key), [selected]);

  const hasActive = rows[active]?.key === activeKey;
  useEffect(() => {
    if (hasActive) list.scrollToIndex(active);
    // eslint-disable-next-line react-hooks/exhaustive-deps -- Not when rows come or go above it, which would undo scrolling.
  }, [activeKey, hasActive]);

  // The label counts what has come, so a page that adds no row still leads to the next.
  const { continues, label } = items.map(({ index }) => rows[index]).find((row) => row?.continues) ?? {};
  useEffect(() => {
    if (continues) onMore(continues);
  }, [continues, label, onMore]);

  function onKeyDown(event: KeyboardEvent): void {
    const row = rows[active];
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === 'Enter' || event.key === ' ') onChoose(row);
    else if (event.key === 'ArrowRight' && row.isOpen === false) onOpen(row, true);
    else if (event.key === 'ArrowLeft' && row.isOpen) onOpen(row, false);
    else {
      const index = indexAfter(event.key, active, rows);
      if (index === undefined) return;
      // A row that stands for a page to come moves on when that page arrives, so the one before it is taken.
      const target = Math.max(0, Math.min(rows.length - 1, index));
      setActiveKey(
        rows[rows[target]?.continues ? target + (index > active && target < rows.length - 1 ? 1 : -1) : target]?.key,
      );
    }
    event.preventDefault();
  }

  return (
    <div
      ref={scroller}
      className="tree"
      role="tree"
      aria-label="Catalogs"
      aria-busy={isBusy}
      aria-activedescendant={items.length > 0 ? `row-${active}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: list.getTotalSize() }}>
        {items.map(({ index, start }) => {
          const row = rows[index];
          return (
            row && (
              <div
                key={row.key}
                id={`row-${index}`}
                role="treeitem"
                aria-level={row.level}
                aria-expanded={row.isOpen}
                aria-selected={row.key === selected}
                aria-disabled={row.isPending === true || (!row.subject && !row.hasFailed)}
                aria-label={row.isPending ? 'Loading' : row.label}
                data-pending={row.isPending}
                data-failed={row.hasFailed}
                data-active={index === active}
                title={row.isPending ? undefined : row.label}
                style={{ top: start, paddingLeft: row.level * 14 - 10 }}
                onClick={() => onChoose(row)}
              >
                <span
                  className="twisty"
                  onClick={(event) => {
                    if (row.isOpen === undefined) return;
                    event.stopPropagation();
                    onOpen(row, !row.isOpen);
                  }}
                >
                  {row.isOpen !== undefined && <ChevronRight size={14} />}
                </span>
                {row.kind && <KindIcon kind={row.kind} />}
                <Label row={row} />
              </div>
            )
          );
        })}
      </div>
    </div>
  );
}

function Label({ row: { label, subject } }: { readonly row: Row }): ReactNode {
  const letters = Array.from(label);
  if (!subject || letters.length <= 2 * KEPT_END) return <span className="clipped">{label}</span>;
  return (
    <>
      <span className="clipped">{letters.slice(0, -KEPT_END).join('')}</span>
      <span className="kept">{letters.slice(-KEPT_END).join('')}</span>
    </>
  );
}

function indexAfter(key: string, index: number, rows: readonly Row[]): number | undefined {
  const { level = 1, isOpen } = rows[index] ?? {};
  switch (key) {
    case 'ArrowDown':
      return index + 1;
    case 'ArrowUp':
      return index - 1;
    case 'PageDown':
      return index + ROWS_PER_PAGE_KEY;
    case 'PageUp':
      return index - ROWS_PER_PAGE_KEY;
    case 'Home':
      return 0;
    case 'End':
      return rows.length - 1;
    case 'ArrowRight':
      return isOpen ? index + 1 : index;
    case 'ArrowLeft':
      return level === 1 ? index : rows.findLastIndex((row, other) => other < index && row.level < level);
    default:
      return undefined;
  }
}
