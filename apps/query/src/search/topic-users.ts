import {
  type CatalogBaseTable,
  datasetOf,
  type Job,
  matchTopic,
  objectKindOf,
  optionsOfJob,
  ownerOf,
  printPath,
  type Rights,
  type Scope,
  type SearchHit,
  type SearchMatch,
  stateOfJob,
  topicNamed,
  type TopicUse,
} from '#domain';
import { type Flow, tableKey, type TableRef } from '#lineage';
import type { Question } from '../lineage/graphs.js';
import { isWithin, usesAnythingIn } from './find-jobs.js';
import type { FoundRow } from './find-rows.js';

/** In place of a row's distance. Both sort before any row of the index. */
const [SURE, MAYBE] = ['-1', '-2'];

type TopicMatch = SearchMatch & { readonly topic: TopicUse };

/** A stored table on the topic, or a view over one. */
interface Carrier {
  readonly table: TableRef;
  readonly match: TopicMatch;
}

export function isTopicKey([distance]: readonly string[]): boolean {
  return distance === SURE || distance === MAYBE;
}

/**
 * Finds the tables on a topic, and the views and jobs that read or write it. It goes through no table, view or script
 * that the caller may not read, since a hit would tell which topic that names.
 */
export class TopicUsers {
  private readonly hits = new Map<string, SearchHit>();

  constructor(
    private readonly question: Question,
    private readonly topic: string,
    private readonly within: Scope,
    private readonly rights: Rights,
  ) {}

  async find(): Promise<FoundRow[]> {
    const { graph, findings } = this.question;
    const carriers = await this.storedTables();
    const jobFlows = new Set(await graph.ofJobs(graph.jobs.onDataset(topicNamed(this.topic))));
    for (const { table, match } of carriers.values()) {
      for (const flow of await graph.jobsAt(table)) jobFlows.add(flow);
      for (const { maker, parts } of await graph.definitionsAt(table)) {
        if (maker.from !== 'definition' || maker.kind === 'table' || !findings.seesTable(maker.table)) continue;
        if (!includes(parts.reads, table)) continue;
        this.addStored(maker.table, maker.kind, used(match, 'reads', table));
        // Whoever reads a materialized table reads its copy, and not the topic.
        if (maker.kind === 'view') carriers.set(tableKey(maker.table), { table: maker.table, match });
      }
    }
    for (const flow of jobFlows) {
      if ('job' in flow.maker && findings.seesFlow(flow)) this.addUses(flow.maker.job, flow, carriers);
    }
    return Array.from(this.hits, ([id, hit]) => {
      const { catalog = '', database = '', name = '', kind, matches } = hit;
      return { id, catalog, database, name, kind, hit, distance: matches.every(isDoubtful) ? MAYBE : SURE };
    });
  }

  private async storedTables(): Promise<Map<string, Carrier>> {
    const { graph, sources, findings } = this.question;
    const carriers = new Map<string, Carrier>();
    for (const table of await sources.onDataset(topicNamed(this.topic))) {
      const definition = findings.seesTable(table) ? await graph.definitionOf(table) : undefined;
      const match = this.matchIn(definition);
      if (!definition || !match) continue;
      carriers.set(tableKey(table), { table, match });
      this.addStored(table, objectKindOf(definition.kind), match);
    }
    return carriers;
  }

  /** A hint can point a table at the topic, or away from it, for some of a job's statements. */
  private addUses(job: Job, { parts }: Flow, carriers: ReadonlyMap<string, Carrier>): void {
    const { redirected = [] } = parts;
    const seesScript = (table: TableRef): boolean => this.question.findings.seesTable({ ...table, job: job.name });
    for (const access of ['reads', 'writes'] as const) {
      for (const table of parts[access]) {
        const hinted = seesScript(table) ? redirected.filter((other) => isNamedAlike(other, table)) : [];
        const declared = table.job !== undefined && seesScript(table) ? this.matchIn(table.definition) : undefined;
        const own = declared ?? carriers.get(tableKey(table))?.match;
        const match = hinted.map(({ definition }) => this.matchIn(definition)).find(Boolean) ?? doubted(own, hinted);
        if (match) this.addJob(job, used(match, access, table));
      }
    }
  }

  private matchIn(definition: CatalogBaseTable | undefined): TopicMatch | undefined {
    const dataset = definition && datasetOf(definition);
    const match = dataset ? matchTopic(dataset, this.topic) : 'different';
    if (!dataset || match === 'different') return undefined;
    const part = dataset.names.some(({ isPattern }) => isPattern) ? 'topic-pattern' : 'topic';
    const topic = { cluster: dataset.namespaces.join(), ...(match === 'maybe' && { maybe: true }) };
    return { field: 'option', part, text: dataset.names.map(({ text }) => text).join(';'), topic };
  }

  private addStored({ catalog, database, name }: TableRef, kind: SearchHit['kind'], match: TopicMatch): void {
    if (isWithin({ catalog, database }, this.within)) this.add({ catalog, database, name, kind }, match);
  }

  private addJob(job: Job, match: TopicMatch): void {
    if (!usesAnythingIn(job, this.within, this.rights)) return;
    this.add({ name: job.name, kind: 'job', state: stateOfJob(job), owner: ownerOf(optionsOfJob(job)) }, match);
  }

  /** A job's script and its run may both tell of one use. */
  private add(user: Omit<SearchHit, 'matches'>, match: TopicMatch): void {
    const id = JSON.stringify(user);
    const known = this.hits.get(id)?.matches ?? [];
    if (known.some((other) => JSON.stringify(other) === JSON.stringify(match))) return;
    this.hits.set(id, { ...user, matches: [...known, match] });
  }
}

function includes(tables: readonly TableRef[], table: TableRef): boolean {
  return tables.some((other) => tableKey(other) === tableKey(table));
}

/** A table that a hint has changed counts as the job's own. */
function isNamedAlike(a: TableRef, b: TableRef): boolean {
  return tableKey({ ...a, job: undefined }) === tableKey({ ...b, job: undefined });
}

function used(match: TopicMatch, access: TopicUse['access'], { catalog, database, name, job }: TableRef): TopicMatch {
  const through = job === undefined ? printPath(catalog, database, name) : printPath(name);
  return { ...match, topic: { ...match.topic, access, through } };
}

function doubted(match: TopicMatch | undefined, hinted: readonly TableRef[]): TopicMatch | undefined {
  return match && hinted.length > 0 ? { ...match, topic: { ...match.topic, maybe: true } } : match;
}

function isDoubtful({ topic }: SearchMatch): boolean {
  return topic?.maybe === true;
}
