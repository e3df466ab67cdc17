import { existsSync } from 'node:fs';
import { readModelStore, rebuildReadModel } from '#apps/query';
import { invalid } from '#domain';
import { embeddedLogFile, Stores } from '#events';
import { type SettingOptions, settingsFrom } from './settings.js';

const REPORT_EVERY_MS = 1000;

/** It works on the stores and not through a server, since no server starts on a read model that is wrong. */
export async function rebuild(options: SettingOptions): Promise<void> {
  const settings = settingsFrom(options);
  if (settings.eventLogUrl === undefined && !existsSync(embeddedLogFile(settings.dataDir))) {
    throw invalid(`There is no event log in ${settings.dataDir}. Give this command the same settings as the server.`);
  }

  const stores = await Stores.open(settings, { readModel: true });
  const started = performance.now();
  let reported = -Infinity;
  let total = 0;
  try {
    await rebuildReadModel(readModelStore(settings), stores.log, ({ events, of }) => {
      total = events;
      if (performance.now() - reported < REPORT_EVERY_MS) return;
      reported = performance.now();
      console.error(`${events} of ${of} events (${Math.floor((100 * events) / of)}%)`);
    });
  } finally {
    await stores.close();
  }
  console.log(`Rebuilt the read model from ${total} events in ${((performance.now() - started) / 1000).toFixed(1)} s.`);
}
