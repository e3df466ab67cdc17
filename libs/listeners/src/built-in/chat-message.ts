import { abbreviate, type EventBreaks, type FeedEvent, type NamedJob, printPath } from '#domain';
import { summaryOf } from '../summary.js';

const LONGEST_LINE = 1000;

/** Names and messages are anyone's. Unescaped, `<!channel>` would page everybody, and `<url|text>` would hide a link. */
export function chatMessageOf(event: FeedEvent, link?: string): object {
  // The verdict and the link come before the users' own lines, so that none of those can pass for them.
  const lines = [
    summaryOf(event),
    ...verdictOf(event),
    link ?? '',
    event.data.message ?? '',
    event.data.statement ?? '',
  ];
  const text = lines
    .filter(Boolean)
    .map((line) => abbreviate(line, LONGEST_LINE).replace(/[\s\u0085]+/g, ' '))
    .join('\n');
  return { text: text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'), mrkdwn: false };
}

function verdictOf({ type, data: { breaking, breaks } }: FeedEvent): string[] {
  if (breaking)
    return [['This is a breaking change.', ...(breaks?.reasons ?? [])].join(' '), ...(breaks ? victimsOf(breaks) : [])];
  if (type !== 'annalog.TableAltered') return [];
  return [
    breaking === undefined ? 'Annalog cannot tell whether this change is compatible.' : 'This change is compatible.',
  ];
}

function victimsOf({ jobs, otherJobs, objects, otherObjects }: EventBreaks): string[] {
  const lines = [
    ...jobs.map(describeJob),
    ...(otherJobs > 0
      ? [`It breaks ${otherJobs} ${otherJobs === 1 ? 'job that is' : 'jobs that are'} not named here.`]
      : []),
    ...objects.map(
      ({ kind, catalog, database, name }) =>
        `It breaks ${kind.replace('-', ' ')} ${printPath(catalog, database, name)}.`,
    ),
    ...(otherObjects > 0
      ? [
          `It breaks ${otherObjects} ${otherObjects === 1 ? 'view or table that is' : 'views or tables that are'} not named here.`,
        ]
      : []),
  ];
  return lines.length > 0 ? lines : ['Annalog knows of no job or view that it breaks.'];
}

function describeJob({ name, state, owner }: NamedJob): string {
  return `It breaks job ${abbreviate(name, 200)} (${state}), ${owner === undefined ? 'which has no owner' : `owned by ${owner}`}.`;
}
