import { useEffect } from 'react';
import type { Outcome } from '../api/reads.js';
import { usePlace } from '../place/navigation.js';

const POLL_MS = 10_000;

/** No feed tells of runs, so a page that shows their present asks again. */
export function usePolling({ refetch }: Pick<Outcome<unknown>, 'refetch'>): void {
  const isPresent = usePlace().at === undefined;
  useEffect(() => {
    if (!isPresent) return undefined;
    const timer = setInterval(() => document.hidden || refetch(), POLL_MS);
    return () => clearInterval(timer);
  }, [isPresent, refetch]);
}
