import { useSyncExternalStore } from 'react';
import { useTabState } from '../api/tab-storage.js';

/** Concealing a long script takes too long for each keystroke. */
const PAUSE_MS = 500;

/** A page belongs to one principal for its whole life, so this reaches no other. */
const memory = new Map<string, unknown>();
const timers = new Map<string, number>();
const watchers = new Set<() => void>();

function watchMemory(notify: () => void): () => void {
  watchers.add(notify);
  return () => watchers.delete(notify);
}

export type Update<T> = (change: (value: T) => T) => void;

interface Keeping<T> {
  readonly initial: T;
  /** The value without its secrets. */
  readonly conceal: (value: T) => T;
  /** Whether it is stored only once it has stopped changing. */
  readonly isLong?: (value: T) => boolean;
}

/**
 * State that may hold secrets. It is whole in memory, where it outlasts a visit to another page and can be updated from
 * there, and concealed in the tab's storage, where it outlasts a reload.
 */
export function useConcealedState<T>(name: string, { initial, conceal, isLong }: Keeping<T>): [T, Update<T>] {
  const [stored = initial, store] = useTabState<T>(name);
  const current = (): T => (memory.get(name) as T | undefined) ?? stored;

  function keep(): void {
    try {
      store(conceal(current()));
    } catch {
      // The storage is full. An older value must not come back in the place of this one.
      store(undefined);
    }
  }

  function update(change: (value: T) => T): void {
    const [before, after] = [current(), change(current())];
    if (after === before) return;
    memory.set(name, after);
    clearTimeout(timers.get(name));
    if (isLong?.(after)) timers.set(name, window.setTimeout(keep, PAUSE_MS));
    else keep();
    for (const notify of watchers) notify();
  }

  return [useSyncExternalStore(watchMemory, current), update];
}
