import { firstRepeat, invalid, type Options, quoteString, RELAY } from '#domain';
import type { SettingSources } from './setting-sources.js';

export interface ListenerSettings {
  readonly name: string;
  readonly options: Options;
}

export function readListenerSettings(sources: SettingSources): ListenerSettings[] {
  const key = 'table.catalog-modification.listeners';
  const names = sources.listMatching(key, /^\w[\w.-]{0,63}$/, 'a list of names: letters, digits, ., _ and -');
  const repeated = firstRepeat(names);
  if (repeated !== undefined) throw invalid(`${quoteString(key)} names ${quoteString(repeated)} twice.`);
  if (names.includes(RELAY)) throw invalid(`No listener can be named ${quoteString(RELAY)}: that is the Kafka relay.`);
  return [...sources.groups('annalog.listeners', names)].map(([name, options]) => ({ name, options }));
}
