// The operations that every subject is timed on.

export const MANY_CLIENTS = 16;

/** Both V8's compiler and the JVM's take some seconds of load to finish. */
const WARM_UP_ROUNDS = 8;

/** A round of writes ends only when a strong read has seen the last of them, so the projection is counted. */
export function creating(subject, clients) {
  let last;
  return {
    subject,
    clients,
    async operate(client) {
      const index = subject.tableCount++;
      await client.create(index);
      last = index;
    },
    finish: (client) => client.confirm(last, 0),
  };
}

/** No two clients alter the same table, since a metastore would lose one of the updates. */
export function altering(subject, clients, tableCount) {
  const tablesEach = Math.floor(tableCount / clients);
  let last;
  return {
    subject,
    clients,
    async operate(client, lane) {
      const version = ++subject.version;
      const index = (version % tablesEach) * clients + lane;
      await client.alter(index, version);
      last = [index, version];
    },
    finish: (client) => client.confirm(...last),
  };
}

export function lookingUp(subject, clients, tableCount) {
  const next = inACircle(tableCount);
  return { subject, clients, operate: (client) => client.lookup(next()) };
}

export function inACircle(count) {
  let given = 0;
  return () => given++ % count;
}

/** Gives each index below `count` once, far from the one before, and then throws. */
export function unreadIndexes(count) {
  const largePrime = 15_485_863;
  let given = 0;
  return () => {
    if (given === count) throw new Error('Every table has been read, so another read could hit a cache.');
    return (given++ * largePrime) % count;
  };
}

/** One client, and half of `reads` for the warm-up. It is by count, since a read that must miss cannot be repeated. */
export function coldPlan({ rounds }, reads) {
  const half = Math.floor(reads / 2);
  return { rounds, warmUp: () => ({ count: half }), length: { count: Math.max(1, Math.floor(half / rounds)) } };
}

export function timedPlan({ rounds, seconds }) {
  return { rounds, warmUp: () => ({ seconds: seconds * WARM_UP_ROUNDS }), length: { seconds } };
}
