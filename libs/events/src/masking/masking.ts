import { createHash } from 'node:crypto';
import {
  AnnalogError,
  attempt,
  type CatalogModificationEvent,
  type EventMetadata,
  isJobEvent,
  type MaskingStamp,
  type RecordedEvent,
  type Redaction,
  type Redating,
  Secret,
  type SecretPolicy,
  type SqlMasker,
  type StoredBreaks,
  type StoredText,
} from '#domain';
import { MendedDates } from '../dates/mended-dates.js';
import type { Keyring } from '../secrets/keyring.js';
import { type EventText, mapEventTexts } from './event-texts.js';
import { Redactor } from './redactor.js';
import { conceal, SealedValues } from './sealed-values.js';

export interface Maskable {
  readonly event: { readonly type: string };
  readonly metadata: MaskingStamp & Pick<EventMetadata, 'statement' | 'message' | 'breaks'>;
}

/** How stored events are read today. Whatever is derived from events holds only for the `version` that made it. */
export interface Masking {
  readonly version: string;
  /** For the metadata of an event that is decided on events which were read this way. */
  readonly stamp: MaskingStamp;
  apply<Recorded extends Maskable>(recorded: Recorded): Recorded;
  datesOf(stream: string): MendedDates;
  printStatement(catalog: string, event: CatalogModificationEvent): string | undefined;
}

export interface MaskedEvent extends RecordedEvent {
  /** The `version` of the masking that it shows. */
  readonly masking: string;
  /** Its date before any redating. */
  readonly stored: Pick<EventMetadata, 'timestamp' | 'clock'>;
}

export interface MaskingTools {
  readonly policy: SecretPolicy;
  readonly keyring: Keyring;
  readonly sql: SqlMasker;
}

/**
 * Seals what today's policy calls a secret, and takes out what has been redacted since an event was written.
 * It never unseals, so a node whose settings name fewer keys than its neighbours' shows nothing that they sealed.
 */
export class TodaysMasking implements Masking {
  readonly version: string;
  readonly stamp: MaskingStamp;
  private readonly dates: ReadonlyMap<string, MendedDates>;
  /** By how many redactions an event's writer had already applied. */
  private readonly redactors = new Map<number, Redactor>();

  constructor(
    readonly tools: MaskingTools,
    readonly redactions: readonly Redaction[],
    readonly redatings: readonly Redating[],
  ) {
    const { policy, keyring } = tools;
    this.stamp = { policy: shortHash(policy.fingerprint), redactions: redactions.length || undefined };
    this.version = shortHash(JSON.stringify([policy.fingerprint, keyring.keyIds, redactions, redatings]));
    this.dates = MendedDates.byStream(redatings);
  }

  datesOf(stream: string): MendedDates {
    return this.dates.get(stream) ?? MendedDates.NONE;
  }

  apply<Recorded extends Maskable>(recorded: Recorded): Recorded {
    const { policy, redactions = 0 } = recorded.metadata;
    const sealed = policy === this.stamp.policy ? recorded : this.seal(recorded);
    return redactions < this.redactions.length ? this.redact(sealed, this.redactorAfter(redactions)) : sealed;
  }

  printStatement(catalog: string, event: CatalogModificationEvent): string | undefined {
    const printed = attempt(() => this.tools.sql.printEvent(event, { catalog }, this.tools.policy));
    return printed instanceof AnnalogError ? undefined : printed;
  }

  private seal<Recorded extends Maskable>(recorded: Recorded): Recorded {
    const { policy, sql } = this.tools;
    const { event } = recorded;
    // An ALTER's event also holds the secrets that it kept.
    const given = 'changes' in event && event.changes ? { type: event.type, changes: event.changes } : event;
    const sealed = (): SealedValues => new SealedValues([given], this.tools);
    return {
      ...recorded,
      // Nothing ever reveals a job's secrets, so their values are not kept.
      event: mapEventTexts(event, (found) =>
        isJobEvent(event) ? (conceal(found, this.tools) ?? found.text) : this.sealText(found),
      ),
      metadata: mapOrigin(recorded.metadata, {
        statement: (statement) => sealed().maskStatement(sql.maskStatement(statement, policy)),
        message: (message) => sealed().maskMessage(policy.concealText(message) ?? message),
      }),
    };
  }

  private redact<Recorded extends Maskable>(recorded: Recorded, redactor: Redactor): Recorded {
    const fromProse = (text: string): string => redactor.fromProse(text);
    const metadata = mapOrigin(recorded.metadata, {
      statement: (statement) => redactor.fromStatement(statement),
      message: fromProse,
    });
    if (metadata.breaks) Object.assign(metadata, { breaks: mapProse(metadata.breaks, fromProse) });
    return { ...recorded, event: mapEventTexts(recorded.event, (found) => redactor.fromText(found)), metadata };
  }

  /** A URL whose password was sealed may still show a parameter that is a secret today. */
  private sealText(found: EventText): StoredText {
    const { text } = found;
    const masked = conceal(found, this.tools);
    if (masked === undefined) return text;
    return text instanceof Secret
      ? this.tools.keyring.reseal(text, masked)
      : this.tools.keyring.sealAlike(text, masked);
  }

  private redactorAfter(applied: number): Redactor {
    let redactor = this.redactors.get(applied);
    if (!redactor) {
      redactor = new Redactor(this.redactions.slice(applied), this.tools);
      this.redactors.set(applied, redactor);
    }
    return redactor;
  }
}

/** The statement is mapped only if it is looked at. To lex each one would double the cost of a replay, which needs none. */
function mapOrigin<Metadata extends Maskable['metadata']>(
  metadata: Metadata,
  map: Record<'statement' | 'message', (text: string) => string>,
): Metadata {
  const mapped = Object.defineProperties({}, Object.getOwnPropertyDescriptors(metadata)) as Metadata;
  if (metadata.message !== undefined) Object.assign(mapped, { message: map.message(metadata.message) });
  if (!('statement' in metadata)) return mapped;
  let statement: string | undefined;
  const get = (): string | undefined => (statement ??= metadata.statement && map.statement(metadata.statement));
  return Object.defineProperty(mapped, 'statement', { get, enumerable: true });
}

/** A reason may quote the comment of a ROW's field. All else but an owner is a name. */
function mapProse(breaks: StoredBreaks, map: (text: string) => string): StoredBreaks {
  const jobs = breaks.jobs.map((job) => ({ ...job, owner: job.owner && map(job.owner) }));
  return { ...breaks, reasons: breaks.reasons.map(map), jobs };
}

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
