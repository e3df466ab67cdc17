import { describe, expect, it } from 'vitest';
import { AnnalogError, type ExpressionScope, printType } from '#domain';
import { parseScript, sqlAnalyser } from '#sql';
import { readRecording } from './recordings.js';

interface Recorded {
  columns: string;
  expression: string;
  type?: string;
  text?: string;
  kind?: string;
}

/** Their signatures are not in the table, so their type is unknown. Their text is Flink's all the same. */
const UNTYPED = /^(CURRENT_DATABASE|CURRENT_WATERMARK|TYPEOF|PRINTF|ELT|(TRY_)?PARSE_JSON|JSON|ARRAY_APPEND)\(/;

/** These print in another spelling of the same thing. */
const RESPELLED = [/^[UNE]&?'/, /^\{fn /, /SQL_TSI_/];

const DIFFERENT = [
  // Flink changes the nullability that these casts state.
  'CAST(a AS INT ARRAY)',
  'CAST(ms AS STRING MULTISET)',
  'CAST(mp AS MAP<STRING, INT NOT NULL>)',
  // Flink takes this for processing time, though it may be any time.
  'COALESCE(PROCTIME(), lt)',
  // Conversion between character sets is not in Flink's manual, and is a syntax error here.
  'CONVERT(s USING utf8)',
];

const [header, ...recordings] = readRecording<Recorded>('expressions');
const scope: ExpressionScope = { columns: columnsOf(header!.columns), functionResult: () => undefined };

function columnsOf(definitions: string) {
  const [parsed] = parseScript(`CREATE TABLE t (${definitions})`);
  const write = parsed?.statement.kind === 'write' ? parsed.statement.write : undefined;
  const columns = write?.kind === 'createTable' ? write.table.columns : [];
  return new Map(columns.map(({ name, type }) => [name, sqlAnalyser.parseType(type!)]));
}

function analyse(expression: string) {
  const { text, type, isProcessingTime } = sqlAnalyser.analyse(expression, scope);
  return { text, type: type && printType(type) + (isProcessingTime ? ' *PROCTIME*' : '') };
}

describe('computed columns', () => {
  const compared = recordings.filter(({ expression }) => !DIFFERENT.includes(expression));
  const accepted = compared.filter(({ kind }) => kind === undefined);

  it("have Flink's types", () => {
    for (const { expression, type } of accepted) {
      expect.soft(analyse(expression).type, expression).toBe(UNTYPED.test(expression) ? null : type);
    }
  });

  it('are reprinted as Flink reprints them', () => {
    for (const { expression, text } of accepted) {
      if (!RESPELLED.some((form) => form.test(expression)))
        expect.soft(analyse(expression).text, expression).toBe(text);
    }
  });

  it('stay the same when their reprint is analysed', () => {
    for (const { expression } of accepted) {
      const once = analyse(expression);
      expect.soft(analyse(once.text), expression).toEqual(once);
    }
  });

  it('are refused where Flink refuses them', () => {
    for (const { expression } of compared.filter(({ kind, expression }) => kind && !UNTYPED.test(expression))) {
      expect.soft(() => analyse(expression), expression).toThrow(AnnalogError);
    }
  });
});
