import { type ReactNode, useState } from 'react';
import { ROUTES } from '#client';
import { ownValue, parsePartitionName, quoteName } from '#domain';
import { usePages, useRead } from '../api/reads.js';
import { objectPathOf, type Subject } from '../api/subject.js';
import { usePlace } from '../place/navigation.js';
import { pointIn } from '../place/place.js';
import { Card } from '../ui/card.js';
import { Dialog } from '../ui/dialog.js';
import { formatCount } from '../ui/format.js';
import { Grid } from '../ui/grid.js';
import { Empty, Loaded } from '../ui/states.js';
import { OptionsCard } from './overview.js';
import { StatisticsTab } from './statistics-tab.js';

export function PartitionsTab({
  subject,
  keys,
}: {
  readonly subject: Subject;
  readonly keys: readonly string[];
}): ReactNode {
  const [filter, setFilter] = useState<string>();
  const [chosen, setChosen] = useState<string>();
  const query = { ...pointIn(usePlace(), subject.catalog), pageSize: 200 };
  const route = ROUTES.ask(subject.catalog, { type: 'ListPartitions', path: objectPathOf(subject), filter });
  const partitions = usePages(route, query);
  const close = (): void => setChosen(undefined);
  const filterBox = (
    <input
      type="search"
      size={34}
      aria-label="Filter partitions with a SQL condition"
      placeholder={`${quoteName(keys[0] ?? '')} = '…', then Enter`}
      onKeyDown={({ key, currentTarget }) => key === 'Enter' && setFilter(currentTarget.value.trim() || undefined)}
      onChange={({ target }) => target.value === '' && setFilter(undefined)}
    />
  );
  const count = partitions.data && !partitions.error && formatCount(partitions.data.length);
  return (
    <Card title="Partitions" detail={count && partitions.loadMore ? `The first ${count}` : count} actions={filterBox}>
      <Loaded read={partitions}>
        {(items) =>
          items.length === 0 && !partitions.loadMore ? (
            <Empty title={filter ? 'No partition meets that condition' : 'No partitions are recorded'} />
          ) : (
            <Grid label="Partitions" headings={[...keys, 'Details']} items={items} loadMore={partitions.loadMore}>
              {({ name, spec }) => (
                <tr key={name}>
                  {keys.map((key) => (
                    <td key={key}>
                      <code>{ownValue(spec, key)}</code>
                    </td>
                  ))}
                  <td>
                    <button
                      type="button"
                      className="link"
                      aria-label={`Options and statistics of ${name}`}
                      onClick={() => setChosen(name)}
                    >
                      Options and statistics
                    </button>
                  </td>
                </tr>
              )}
            </Grid>
          )
        }
      </Loaded>
      {chosen !== undefined && (
        <Dialog title={chosen} isWide closeLabel="Close" onClose={close}>
          <PartitionOptions subject={subject} name={chosen} />
          <StatisticsTab subject={subject} partition={chosen} />
        </Dialog>
      )}
    </Card>
  );
}

function PartitionOptions({ subject, name }: { readonly subject: Subject; readonly name: string }): ReactNode {
  const query = { type: 'GetPartition', path: objectPathOf(subject), spec: parsePartitionName(name) } as const;
  const partition = useRead(ROUTES.ask(subject.catalog, query), pointIn(usePlace(), subject.catalog));
  return (
    <Loaded read={partition}>
      {({ comment, options }) => (
        <>
          {comment && <p className="comment">{comment}</p>}
          {Object.keys(options).length > 0 ? (
            <OptionsCard options={options} />
          ) : (
            <p className="muted">It has no options.</p>
          )}
        </>
      )}
    </Loaded>
  );
}
