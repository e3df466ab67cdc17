import { readdirSync, readFileSync } from 'node:fs';

/** Linux reports processor time in hundredths of a second. */
const MICROSECONDS_PER_TICK = 10_000;

/** In microseconds, of a process and of its children, ended ones too. */
export function processorTime(pid) {
  if (pid === undefined) return 0;
  const family = readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .map(statusOf)
    .filter((status) => status?.pid === pid || status?.parent === pid);
  return family.reduce((sum, { ticks }) => sum + ticks, 0) * MICROSECONDS_PER_TICK;
}

/** In microseconds, of the thread that runs a Node process's JavaScript. It is 0 once the process has ended. */
export const mainThreadTime = (pid) => threadTime(pid, pid);

/** As `processorTime`, but finer than a tick, and without children or threads that have ended. */
export function threadsTime(pid) {
  return readdirSync(`/proc/${pid}/task`).reduce((sum, thread) => sum + threadTime(pid, thread), 0);
}

/** In microseconds, of the programs that this process has run to their end. */
export function endedChildrenTime() {
  return statusOf(process.pid).childTicks * MICROSECONDS_PER_TICK;
}

function threadTime(pid, thread) {
  try {
    return parseInt(readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8'), 10) / 1000;
  } catch {
    return 0;
  }
}

export function ownProcessorTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

export const residentMiB = (pid) => memoryOf(pid, 'VmRSS');
export const peakMiB = (pid) => memoryOf(pid, 'VmHWM');

function memoryOf(pid, field) {
  const [, kibibytes] = new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
  return Number(kibibytes) / 1024;
}

function statusOf(pid) {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The name before these may hold spaces.
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    const ticks = fields.slice(11, 15).reduce((sum, field) => sum + Number(field), 0);
    return { pid: Number(pid), parent: Number(fields[1]), ticks, childTicks: Number(fields[13]) + Number(fields[14]) };
  } catch {
    // It ended since the folder was listed.
    return undefined;
  }
}
