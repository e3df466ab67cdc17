import type { AnnalogError, Position } from '#domain';
import { tokensOf } from '../lexing/lexer.js';
import { offsetAt } from '../lexing/position.js';
import type { Token } from '../lexing/token.js';
import { PLACEHOLDER } from './placeholders.js';
import { splitScript } from './split-script.js';

/** The start of a statement tells enough, however long it is. */
const EXAMINED_LENGTH = 200_000;

// The marks are matched against a statement's shape: its words in upper case with a space between,
// `S` for a string, `N` for a number and `Q` for a name in backticks.
const asType = (types: string): string => `(?<=(?:[(,]|ADD|MODIFY) \\S+ )(?:${types})`;

const DIALECTS = [
  {
    name: 'Hive',
    advice: 'Flink names partition columns without types, and takes storage settings in WITH (…)',
    marks: [
      'EXTERNAL TABLE|STORED (?:AS|BY)|ROW FORMAT|(?:TBL|DB|SERDE)PROPERTIES|LOCATION S|CLUSTERED BY|STRUCT <',
      'PARTITIONED BY \\( \\S+ \\w+|NOVALIDATE|MSCK|LOAD DATA',
    ],
  },
  {
    name: 'MySQL',
    advice: "Use Flink's types, and leave out defaults, indexes and table settings",
    marks: [
      'AUTO_INCREMENT|ENGINE =|UNSIGNED|ZEROFILL|CHARSET|DEFAULT CHARACTER SET|ON UPDATE CURRENT_TIMESTAMP|LOCK TABLES',
      '(?<=, )(?:UNIQUE )?KEY \\S+ \\(',
      asType('(?:TINY|SMALL|BIG)?INT \\(|MEDIUMINT|DATETIME|(?:TINY|MEDIUM|LONG)(?:TEXT|BLOB)|ENUM \\('),
    ],
  },
  {
    name: 'Postgres',
    advice: "Use Flink's types and CAST, and leave out defaults, indexes and ownership",
    marks: [
      ': :|REPLICA IDENTITY|OWNER TO|CREATE (?:EXTENSION|SEQUENCE|PUBLICATION|TYPE)|ALTER TABLE ONLY|WITH TIME ZONE',
      asType('(?:SMALL|BIG)?SERIAL|JSONB|BYTEA|UUID|TIMESTAMPTZ|INT[248]|FLOAT[48]|\\w+ \\[ \\]'),
    ],
  },
  {
    name: 'MySQL or Postgres',
    advice: 'Flink has STRING for text, and no defaults, indexes, foreign keys or grants',
    marks: [
      'CREATE (?:UNIQUE )?INDEX|FOREIGN KEY|REFERENCES|(?<=^ )GRANT|DEFAULT (?:S|N|NULL|TRUE|FALSE|NOW|CURRENT_TIMESTAMP)',
      asType('TEXT|JSON|BLOB'),
    ],
  },
].map(({ marks, ...dialect }) => ({ ...dialect, marks: new RegExp(`(?<= )(?:${marks.join('|')})(?= )`) }));

/** A sentence to add to a refusal whose statement is a template, or is in another database's SQL. Else nothing. */
export function likelyCause(script: string, { code, message }: AnnalogError, position: Position): string {
  if (code !== 'syntax' && code !== 'invalid' && code !== 'not_found') return '';
  const statement = statementAt(script, position).slice(0, EXAMINED_LENGTH);
  const tokens = [...tokensOf(statement)].filter(({ kind }) => kind !== 'comment');

  // In a string a placeholder is just text, and so is to blame only if the refusal is about that text.
  const bare = tokens.filter(({ kind, text }) => kind === 'word' && text.endsWith('$'));
  const [placeholder] = [...bare.map(({ end }) => statement.slice(end - 1, end + 200)), message].flatMap(
    (text) => text.match(PLACEHOLDER) ?? [],
  );
  if (placeholder) return ` The cause is the placeholder ${placeholder}: fill it in, as "annalog sql --var" does.`;

  const shape = ` ${tokens.map(shapeOf).join(' ')} `;
  for (const { name, advice, marks } of DIALECTS) {
    const [mark] = marks.exec(shape) ?? [];
    // What parsed is Flink's grammar. It can still name another database's type, and then the refusal quotes that.
    if (mark === undefined || (code !== 'syntax' && !message.toUpperCase().includes(mark))) continue;
    return ` This looks like ${name} SQL, not Flink's. ${advice}.`;
  }
  return '';
}

function statementAt(script: string, position: Position): string {
  const offset = offsetAt(script, position);
  for (const { start, end } of splitScript(script)) if (offset <= end) return script.slice(start, end);
  return '';
}

function shapeOf({ kind, key }: Token): string {
  if (kind === 'string') return 'S';
  if (kind === 'number') return 'N';
  return key === '' || key.startsWith('"') ? 'Q' : key;
}
