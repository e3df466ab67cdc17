export interface Pooled {
  /** About how many objects it holds in memory. */
  readonly weight: number;
  finish(): Promise<void>;
}

interface Held<Writer> {
  readonly writer: Writer;
  users: number;
}

/** One writer for each catalog. Idle ones stay until `shed` lets them go. */
export class WriterPool<Writer extends Pooled> {
  private readonly busy = new Map<string, Held<Writer>>();
  /** The longest idle comes first. */
  private readonly idle = new Map<string, Writer>();

  constructor(private readonly newWriter: (catalog: string) => Writer) {}

  get busyWriters(): Writer[] {
    return [...this.busy.values()].map(({ writer }) => writer);
  }

  async use<T>(catalog: string, work: (writer: Writer) => Promise<T>): Promise<T> {
    const held = this.busy.get(catalog) ?? this.wake(catalog);
    held.users++;
    try {
      return await work(held.writer);
    } finally {
      if (--held.users === 0) {
        this.busy.delete(catalog);
        if (held.writer.weight > 0) this.idle.set(catalog, held.writer);
      }
    }
  }

  /** Lets the longest idle go, until half of the idle weight has gone, and names them. One writer always stays. */
  shed(): string[] {
    const gone: string[] = [];
    let excess = [...this.idle.values()].reduce((sum, { weight }) => sum + weight, 0) / 2;
    for (const [catalog, writer] of this.idle) {
      if (excess <= 0 || this.idle.size + this.busy.size === 1) break;
      excess -= writer.weight;
      this.idle.delete(catalog);
      gone.push(catalog);
    }
    return gone;
  }

  async finish(): Promise<void> {
    await Promise.all([...this.busyWriters, ...this.idle.values()].map((writer) => writer.finish()));
  }

  private wake(catalog: string): Held<Writer> {
    const held = { writer: this.idle.get(catalog) ?? this.newWriter(catalog), users: 0 };
    this.idle.delete(catalog);
    this.busy.set(catalog, held);
    return held;
  }
}
