import { invalid } from '#domain';
import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';

const FIXED_OFFSET = /^(?:GMT|UTC)?([+-])(0?\d|1[0-8])(?::?([0-5]\d))?$/;

/** Such as CST, which is China to some and Chicago to others. Flink refuses them too. */
const ABBREVIATION = /^(?!GMT|UCT|[CEMW]ET)[A-Z]{2}T$/i;

export function parseTimeZone(name: string): Zone {
  if (name === 'UTC' || name === 'default') return FixedOffsetZone.utcInstance;
  const [, sign, hours, minutes = 0] = FIXED_OFFSET.exec(name) ?? [];
  if (sign) return FixedOffsetZone.instance((sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)));
  if (!ABBREVIATION.test(name) && IANAZone.isValidZone(name)) return IANAZone.create(name);
  throw invalid("The setting 'table.local-time-zone' needs a zone such as 'UTC', 'Europe/Berlin' or 'GMT+08:00'.");
}
