import { constants, type NodeGCPerformanceDetail, type PerformanceEntry, PerformanceObserver } from 'node:perf_hooks';
import { getHeapStatistics } from 'node:v8';

/** The rest is room for large requests, and for what the heap gains before the next collection. */
const SHARE_OF_HEAP = 0.6;

/**
 * Calls `relieve` after each full collection that leaves the heap crowded, until the returned function is called.
 * Only then does its size tell what is alive. No estimate could, as one object may take 200 bytes or 2 MiB.
 */
export function onHeapPressure(relieve: () => void): () => void {
  const observer = new PerformanceObserver((collections) => {
    if (!collections.getEntries().some(isFull)) return;
    const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
    if (used > limit * SHARE_OF_HEAP) relieve();
  });
  observer.observe({ entryTypes: ['gc'] });
  return () => observer.disconnect();
}

function isFull({ detail }: PerformanceEntry & { detail?: unknown }): boolean {
  return (detail as NodeGCPerformanceDetail).kind === constants.NODE_PERFORMANCE_GC_MAJOR;
}
