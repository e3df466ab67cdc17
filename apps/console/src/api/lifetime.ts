import type { UseQueryResult } from '@tanstack/react-query';
import { ROUTES } from '#client';
import type { Lifetime } from '#domain';
import type { Point } from '../place/place.js';
import { reading, reads, useRead } from './reads.js';
import type { Subject } from './subject.js';

/** What became of the subject. Without an id, that is whatever has its name. */
export function useLifetime(subject: Subject, point: Point, enabled = true): UseQueryResult<Lifetime> {
  return useRead(ROUTES.lifetime(subject), { ...point, id: subject.id }, enabled);
}

/** Spares a page that is about to ask by another name, or by the id, the wait for what it already has. */
export function rememberLifetime(subject: Subject, point: Point, lifetime: Lifetime): void {
  reads.setQueryData(reading(ROUTES.lifetime(subject), { ...point, id: subject.id }).queryKey, lifetime);
}
