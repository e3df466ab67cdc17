import type { Queries } from '#domain';

/**
 * Asks each question about another catalog, or about what uses an object, only once. So a plan sees one answer
 * however many views and jobs ask, and what was read ahead in bulk is at hand when it is asked for singly.
 */
export function askingOnce(server: Queries, ownCatalog: string): Queries {
  const answers = new Map<string, Promise<unknown>>();
  function once<T>(question: readonly unknown[], ask: () => Promise<T>): Promise<T> {
    const key = JSON.stringify(question);
    if (!answers.has(key)) answers.set(key, ask());
    return answers.get(key) as Promise<T>;
  }
  return {
    ...server,
    ask: (catalog, query, options) =>
      catalog === ownCatalog
        ? server.ask(catalog, query, options)
        : once([catalog, query, options], () => server.ask(catalog, query, options)),
    impact: (catalog, request, options) =>
      once([catalog, request, options], () => server.impact(catalog, request, options)),
  };
}
