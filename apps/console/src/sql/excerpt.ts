import type { EditorState } from '@codemirror/state';

/** The editor's text, cut into what a run takes and what lies before and after that. */
export interface Excerpt {
  readonly head: string;
  readonly sql: string;
  readonly tail: string;
}

/** The selection, or else all. Blanks around it are left out, so that a stray one does not make it another script. */
export function excerptOf({ doc, selection: { main } }: EditorState): Excerpt {
  const text = doc.toString();
  return main.empty ? excerptBetween(text, 0, text.length) : excerptBetween(text, main.from, main.to);
}

export function excerptBetween(text: string, from: number, to: number): Excerpt {
  const chosen = text.slice(from, to);
  const sql = chosen.trim();
  const start = to - chosen.trimStart().length;
  return { head: text.slice(0, start), sql, tail: text.slice(start + sql.length) };
}

export function textOf({ head, sql, tail }: Excerpt): string {
  return head + sql + tail;
}

export function isSelection({ head, tail }: Excerpt): boolean {
  return /\S/.test(head) || /\S/.test(tail);
}
