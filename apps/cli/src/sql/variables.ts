import { invalid } from '#domain';
import { type FilledScript, fillPlaceholders } from '#sql';
import { readScript, type Script } from './script.js';

export interface VariableOptions {
  readonly var?: Readonly<Record<string, string>>;
  readonly varFile?: readonly string[];
}

/** Later files win over earlier ones, and `--var` over them all. */
export async function readVariables(options: VariableOptions): Promise<Map<string, string>> {
  const files = await Promise.all((options.varFile ?? []).map((file) => readScript({ file })));
  return new Map([...files.flatMap(assignmentsIn), ...Object.entries(options.var ?? {})]);
}

/** `NAME=VALUE` lines, as in a `.env` or `.properties` file. The value is the rest of the line, less any quotes around it. */
function assignmentsIn({ name, text }: Script): [string, string][] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    if (/^\s*(?:#|$)/.test(line)) return [];
    const [, variable, value = ''] = /^\s*(?:export\s+)?([\w.-]+)\s*=(.*)$/.exec(line) ?? [];
    if (variable === undefined) throw invalid(`${name}:${index + 1}: Expected NAME=VALUE, or a comment after #.`);
    return [[variable, value.trim().replace(/^(["'])(.*)\1$/, '$2')]];
  });
}

export function filled(script: Script, variables: ReadonlyMap<string, string>): Script & FilledScript {
  const result = fillPlaceholders(script.text, variables);
  const { unfilled } = result;
  if (unfilled.length > 0) {
    const names = unfilled.map((name) => `\${${name}}`).join(', ');
    console.error(`notice: ${script.name}: no value was given for ${names}. Give one with --var NAME=VALUE.`);
  }
  return { ...script, ...result };
}
