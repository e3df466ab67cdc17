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

interface RecordedForm {
  operands: string;
  form: string;
  types: Record<string, string>;
}

/** These print in another spelling of the same thing. */
const RESPELLED = [/^[UNE]&?'/, /^\{fn /, /SQL_TSI_|FRAC_SECOND/, /AGG_NULL_ON_NULL/];

/** Flink prints the cast that widens a collection. It is left out here, since its spelling changes what may be NULL. */
const CAST_OF_COLLECTION = /AS (MAP<|[^`]* ARRAY\))/;

const DIFFERENT = [
  // Flink changes the nullability that these casts state.
  /^CAST\(ai? AS INT ARRAY/,
  'CAST(ms AS STRING MULTISET)',
  'CAST(mp AS MAP<STRING, INT NOT NULL>)',
  // Flink types these after printing such a cast. In a view, it gives the types that they have here.
  'ARRAY_UNION(ARRAY[f], ARRAY[m])',
  "MAP_UNION(MAP['a', 1], MAP['bb', 2.5])",
  "ARRAY[MAP['a', 1], MAP['bb', 2]]",
  // Flink takes these for processing time, though they may be any time.
  /^(COALESCE|IF|CASE|GREATEST)\b.*PROCTIME/,
  // Conversion between character sets is not in Flink's manual, and is a syntax error here.
  'CONVERT(s USING utf8)',
  // Flink refuses a bare NULL here, though it takes one in other functions of the kind.
  /^(TRANSLATE\(.*|ELT\(|TYPEOF\(v, |TRY_PARSE_JSON\()NULL|^NULL = r$/,
  // Flink accepts a mix of a number and a time, or of bytes and a string, and cannot run it.
  /^CASE WHEN ob THEN ((n|ti|b|m|w) ELSE (dd|tm|ts|l6)|(dd|tm|ts|l6) ELSE (n|ti|b)) END$/,
  'OVERLAY(y PLACING c FROM n FOR n)',
  // Flink works out the cast of a literal at once, and fails. It accepts the same cast of a column.
  /^CAST\((1(\.5)? AS TIMESTAMP|'ab' AS (ARRAY|INTERVAL))/,
  // Flink fails on these, or refuses them, and they are accepted here.
  "ARRAY[ROW(1, 'a'), ROW(2, 'bb')]",
  '`TRIM`(s)',
  'JSON_ARRAY(NULL ON NULL)',
  'CURRENT_WATERMARK(ts)',
  'GROUPING(i)',
];

function isDifferent(expression: string): boolean {
  return DIFFERENT.some((form) => (typeof form === 'string' ? form === expression : form.test(expression)));
}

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

function typeOrRefusal(expression: string): string | null {
  try {
    return analyse(expression).type;
  } catch (error) {
    if (error instanceof AnnalogError) return 'refused';
    throw error;
  }
}

describe('computed columns', () => {
  const compared = recordings.filter(({ expression }) => !isDifferent(expression));
  const accepted = compared.filter(({ kind }) => kind === undefined);

  it("have Flink's types", () => {
    for (const { expression, type } of accepted) {
      expect.soft(analyse(expression).type, expression).toBe(type);
    }
  });

  it('are reprinted as Flink reprints them', () => {
    for (const { expression, text } of accepted) {
      const addsCastOfCollection = CAST_OF_COLLECTION.test(text!) && !expression.includes('CAST(');
      if (addsCastOfCollection || RESPELLED.some((form) => form.test(expression))) continue;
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
    for (const { expression } of compared.filter(({ kind }) => kind)) {
      expect.soft(() => analyse(expression), expression).toThrow(AnnalogError);
    }
  });
});

describe('each operand of a function, an operator or a CAST', () => {
  const [first, ...forms] = readRecording<RecordedForm>('expressions-by-operand');
  const operands = first!.operands.split(' ');

  it('gives the type that it gives in Flink, or is refused as there', () => {
    const disagreements = forms.flatMap(({ form, types }) =>
      operands.flatMap((operand) => {
        const expression = form.replace('?', operand);
        const flink = Object.keys(types).find((type) => types[type]!.split(' ').includes(operand)) ?? 'refused';
        const ours = typeOrRefusal(expression);
        return ours === flink || isDifferent(expression) ? [] : [{ expression, flink, ours }];
      }),
    );
    expect(disagreements).toEqual([]);
  });
});
