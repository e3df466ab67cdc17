import { type Dataset, datasetKeys, datasetProbes, placesOf } from '#domain';

/** Finds what was filed under a dataset that may be the same. It finds too much, and never too little. */
export class DatasetIndex<Item> {
  private readonly entries = new Map<string, { readonly item: Item; readonly places: readonly string[] }[]>();

  static search<Item>(indexes: readonly DatasetIndex<Item>[], dataset: Dataset | undefined): Item[] {
    if (!dataset) return [];
    const [{ keys, prefixes }, own] = [datasetProbes(dataset), placesOf(dataset)];
    const found = new Set<Item>();
    for (const { entries } of indexes) {
      const fitting = prefixes.flatMap((prefix) => [...entries.keys()].filter((key) => key.startsWith(prefix)));
      for (const key of [...keys, ...fitting]) {
        for (const { item, places } of entries.get(key) ?? []) {
          if (own.length === 0 || places.length === 0 || places.some((place) => own.includes(place))) found.add(item);
        }
      }
    }
    return [...found];
  }

  add(dataset: Dataset | undefined, item: Item): void {
    if (!dataset) return;
    const entry = { item, places: placesOf(dataset) };
    for (const key of datasetKeys(dataset)) {
      const others = this.entries.get(key);
      if (others) others.push(entry);
      else this.entries.set(key, [entry]);
    }
  }

  find(dataset: Dataset | undefined): Item[] {
    return DatasetIndex.search([this], dataset);
  }
}
