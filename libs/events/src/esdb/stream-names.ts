/** How the name of every stream of events starts. The store's own streams start otherwise, and so give no hints. */
export const EVENT_STREAMS = 'annalog-';

export const CLOCK_STREAM = 'annalog_clock';

export function registerStreamOf(name: string): string {
  return `annalog_register-${name}`;
}
