import { type Batched, Batches } from '#catalogs';
import type { Commands } from '#domain';
import type { ImportReport, ReportedObject } from './report.js';

export interface PendingWrite extends Batched {
  readonly subject: ReportedObject;
  readonly outcome: 'created' | 'changed';
}

export function batchesInto(server: Commands, report: ImportReport, message: string): Batches<PendingWrite> {
  return new Batches({
    async commit(changes) {
      const { target: catalog, dryRun } = report;
      // A dry run has not made what earlier batches would, so the server can judge only changes to what is there.
      const sent = dryRun ? changes.filter(({ outcome, owner }) => outcome === 'changed' && !owner) : changes;
      const commands = sent.map(({ command }) => command);
      if (sent.length > 0 && (await server.commit({ catalog, commands, message, dryRun })).commit) report.commits++;
      for (const { subject, outcome } of changes) report.record(subject, outcome);
    },
    refuse: ({ subject }, reason) => report.refuse(subject, reason),
  });
}
