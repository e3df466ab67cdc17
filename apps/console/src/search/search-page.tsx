import { Search, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { ROUTES } from '#client';
import { SEARCH_FIELDS, SEARCH_PREFIXES, splitSearchPrefix } from '#domain';
import { useCatalogNames } from '../api/catalogs.js';
import { usePages } from '../api/reads.js';
import { pathOf } from '../api/subject.js';
import { Link } from '../place/link.js';
import { go, usePlace } from '../place/navigation.js';
import { More } from '../ui/grid.js';
import { Page } from '../ui/page.js';
import { Picker } from '../ui/picker.js';
import { Empty, Loaded, Note } from '../ui/states.js';
import { useSettled } from '../ui/use-settled.js';
import { Hit } from './hit.js';

const CHOICES = [...SEARCH_FIELDS, ...SEARCH_PREFIXES];

/** What Kafka allows. */
const TOPIC_NAME = /^[\w.-]{1,249}$/;

export function SearchPage(): ReactNode {
  const place = usePlace();
  const typed = place.q?.trim() ?? '';
  const q = useSettled(typed);
  const catalogs = useCatalogNames();
  const { prefix, text } = splitSearchPrefix(typed);
  const chosen = CHOICES.find((choice) => choice === place.field);
  const actions = (
    <>
      <Picker
        label="Field"
        names={CHOICES}
        none="Any"
        value={prefix ?? chosen}
        onChange={(field) => go({ ...place, field, q: text || undefined })}
      />
      <Picker
        label="Catalog"
        names={catalogs}
        none="All"
        value={place.catalog}
        onChange={(catalog) => go({ ...place, catalog, revision: undefined })}
      />
    </>
  );
  return (
    <Page title="Search" actions={actions}>
      {place.at !== undefined && (
        <Note tone="warning">Search looks at the present. A result opens as it was at the time shown.</Note>
      )}
      {!chosen && TOPIC_NAME.test(q) && (
        <p className="other-search">
          <Link to={{ ...place, field: 'topic' }}>Who reads or writes a topic named {q}?</Link>
        </p>
      )}
      {q ? (
        <Results typed={q} chosen={chosen} catalog={place.catalog} />
      ) : (
        <Empty title="What are you looking for?" icon={Search}>
          <p>
            Type a name such as <code>sales.orders</code>, a column, words from a comment, or an option's value.{' '}
            <code>owner:NAME</code> and <code>tag:NAME</code> find an owner or a tag, and <code>topic:NAME</code> finds
            who reads or writes a topic.
          </p>
        </Empty>
      )}
    </Page>
  );
}

interface Props {
  readonly typed: string;
  readonly chosen?: (typeof CHOICES)[number];
  readonly catalog?: string;
}

function Results({ typed, chosen, catalog }: Props): ReactNode {
  const { prefix = SEARCH_PREFIXES.find((known) => known === chosen), text } = splitSearchPrefix(typed);
  const field = prefix ? undefined : chosen;
  const q = prefix ? `${prefix}:${text}` : text;
  const search = { q, field, catalog };
  const found = usePages(ROUTES.search, { ...search, pageSize: 50 });
  return (
    <Loaded read={found}>
      {(hits) =>
        hits.length === 0 && !found.loadMore ? (
          <Empty title={`Nothing matches “${q}”`} icon={SearchX}>
            <p>
              {prefix && `The ${prefix} must be given whole. `}
              Search covers what you may read today, in catalogs that have a history. What is gone is listed under
              Dropped.
            </p>
          </Empty>
        ) : (
          <div className="card">
            <ul className="hits" data-q={typed} aria-label="Results">
              {hits.map((hit) => (
                <Hit key={JSON.stringify([search, hit.kind, pathOf(hit)])} hit={hit} search={search} text={text} />
              ))}
            </ul>
            <More onClick={found.loadMore} />
          </div>
        )
      }
    </Loaded>
  );
}
