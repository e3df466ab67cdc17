import {
  type CatalogDescriptor,
  type CatalogModificationEvent,
  type CatalogState,
  changeOf,
  type DecidedStep,
  type EventType,
  type SecretPolicy,
  type StoredText,
} from '#domain';
import { printEvent } from '#sql';

/** What printed statements may add to one commit. The events after that go without. */
const PRINTED_CHARACTERS = 128 * 1024;

const NEEDS_EARLIER: readonly EventType[] = ['CatalogAltered', 'DatabaseAltered'];

/** Whether an event says enough for whoever reads it to print its statement. */
export function isPrintable({ type }: CatalogModificationEvent): boolean {
  return !NEEDS_EARLIER.includes(type);
}

/**
 * Flink, the SDK's catalogs and REST send no SQL, so their events' statements are printed, as a rule by whoever reads
 * them. The statement that alters a catalog or a database depends on the definition before, which only the writer has.
 */
export function withPrintedStatements(
  steps: readonly DecidedStep[],
  state: CatalogState,
  policy: SecretPolicy,
): readonly DecidedStep[] {
  if (steps.every(({ events }) => events.every(isPrintable))) return steps;
  let left = PRINTED_CHARACTERS;
  const latest = new Map<string, CatalogDescriptor<StoredText> | undefined>();
  return steps.flatMap((step) =>
    step.events.map((event) => {
      const change = changeOf(event);
      let before: CatalogDescriptor<StoredText> | undefined;
      if (change?.kind === 'catalog' || change?.kind === 'database') {
        const stored = change.kind === 'catalog' ? state.catalog : state.databases.get(change.database);
        before = latest.get(change.id) ?? stored?.definition;
        latest.set(change.id, change.definition);
      }
      const isPrinted = !step.statement && !isPrintable(event) && left > 0;
      const statement = isPrinted ? printEvent(event, { catalog: state.name, before }, policy) : step.statement;
      if (isPrinted) left -= statement?.length ?? 0;
      return { events: [event], notices: [], statement };
    }),
  );
}
