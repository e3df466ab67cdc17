import { InvalidArgumentError } from 'commander';

/** Collects the values of an option that takes `key=value` and may be repeated. */
export function addAssignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Write it as key=value.');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}
