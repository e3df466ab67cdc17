import { Fragment, type ReactNode } from 'react';

/** A shorter word fits any line. */
const LONG_WORD = /\S{24}/;

/** Text whose long names wrap after a dot or an underscore, where a browser would cut them at any letter. */
export function Breakable({ text }: { readonly text: string }): ReactNode {
  if (!LONG_WORD.test(text)) return text;
  return text.split(/(?<=[._])/).map((part, index) => (
    <Fragment key={index}>
      {index > 0 && <wbr />}
      {part}
    </Fragment>
  ));
}
