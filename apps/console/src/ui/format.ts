/** In UTC, so that a screenshot means the same to everyone who sees it. */
export function formatTime(time: string): string {
  const date = parseTime(time);
  return date ? `${date.toISOString().slice(0, -5).replace('T', ' ')} UTC` : time;
}

export function parseTime(time: string): Date | undefined {
  const date = new Date(/^\d+$/.test(time) ? Number(time) : time);
  return Number.isNaN(date.getTime()) ? undefined : date;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en');
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${(bytes / 1024 ** power).toLocaleString('en', { maximumFractionDigits: 1 })} ${units[power] ?? ''}`;
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `TableAltered` is "Table altered". */
export function describeEventType(type: string): string {
  return type.replace(/(?<!^)[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
