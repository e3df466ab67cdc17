import { constants, type NodeGCPerformanceDetail, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';

/** The rest is room for large requests, and for what the heap gains before the next collection. */
const SHARE_OF_HEAP = 0.6;

/**
 * Calls `relieve` after each full collection that leaves the heap crowded, until the returned function is called.
 * Only then does its size tell what is alive. No estimate could, as one object may take 200 bytes or 2 MiB.
 */
export function onHeapPressure(relieve: () => void): () => void {
  const crowded = oldGenerationLimit() * SHARE_OF_HEAP;
  const observer = new PerformanceObserver((collections) => {
    if (collections.getEntries().some(isFull) && getHeapStatistics().used_heap_size > crowded) relieve();
  });
  observer.observe({ entryTypes: ['gc'] });
  return () => observer.disconnect();
}

/** V8's own figure includes the young generation, whose 192 MiB on Node 24 do not shrink with the flag. */
function oldGenerationLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const mebibytes = Number([...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)?.[1]);
  return mebibytes > 0 ? mebibytes * 2 ** 20 : getHeapStatistics().heap_size_limit;
}

function isFull({ detail }: PerformanceEntry & { detail?: unknown }): boolean {
  return (detail as NodeGCPerformanceDetail).kind === constants.NODE_PERFORMANCE_GC_MAJOR;
}
