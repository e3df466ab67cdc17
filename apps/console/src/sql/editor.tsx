import { acceptCompletion, autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { sql } from '@codemirror/lang-sql';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { type ChangeSpec, Compartment, Prec, type Text } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder, type ViewUpdate } from '@codemirror/view';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { flushSync } from 'react-dom';
import type { Target } from '../api/sql.js';
import { nameCompletion } from './completion.js';
import { FLINK_SQL } from './dialect.js';
import { editorTheme } from './editor-theme.js';
import { type Excerpt, excerptOf } from './excerpt.js';

/** Left to the browser, typing over coloured text makes an inline style, which the security policy forbids. */
const replacesSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, editor) {
    if (inputType !== 'insertText' || data === null) return false;
    // The browser announces a selection some time after it is made, and typing can come in between.
    document.dispatchEvent(new Event('selectionchange'));
    if (editor.state.selection.main.empty) return false;
    editor.dispatch(editor.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
    return true;
  },
});

/** Held down, the keys that run a script would run it again each time that it ends. */
const ignoresHeldRunKeys = Prec.highest(
  EditorView.domEventHandlers({
    keydown: ({ repeat, key, ctrlKey, metaKey }) => repeat && key === 'Enter' && (ctrlKey || metaKey),
  }),
);

/** The user event of a change that the page makes, and not the user. */
const FROM_PAGE = 'page';

const undoHistory = new Compartment();

/** An error, at its offset in the text. */
interface Mark {
  readonly at: number;
  readonly message: string;
}

interface Props {
  /** The page changes it only to mask secrets, so that change cannot be undone. */
  readonly text: string;
  readonly target: Target;
  readonly mark?: Mark;
  /** Called at the start too, and when only the selection has changed. `isReplaced` if none of the old text is left. */
  readonly onChange: (excerpt: Excerpt, isReplaced: boolean) => void;
  readonly onRun: (dryRun: boolean) => void;
}

export function Editor({ text, target, mark, onChange, onRun }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(undefined);
  const latest = useEffectEvent(() => ({ text, target, onChange, onRun }));

  useEffect(() => {
    if (!host.current) return undefined;
    // In a shadow root CodeMirror adopts its styles. Elsewhere it writes a <style>, which the security policy forbids.
    const root = host.current.shadowRoot ?? host.current.attachShadow({ mode: 'open' });
    const runs = (dryRun: boolean) => (): boolean => {
      latest().onRun(dryRun);
      return true;
    };
    const editor = new EditorView({
      root,
      parent: root,
      doc: latest().text,
      extensions: [
        lineNumbers(),
        undoHistory.of(history()),
        keymap.of([
          { key: 'Mod-Enter', run: runs(false), shift: runs(true) },
          { key: 'Tab', run: acceptCompletion },
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        sql({ dialect: FLINK_SQL, upperCaseKeywords: true }),
        FLINK_SQL.language.data.of({ autocomplete: nameCompletion(() => latest().target) }),
        autocompletion({ icons: false, activateOnTyping: false, interactionDelay: 0 }),
        placeholder('SHOW TABLES;'),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': 'SQL', tabindex: '0' }),
        EditorView.updateListener.of((update) => {
          const report = (): void => latest().onChange(excerptOf(update.state), replacesAll(update));
          if (update.transactions.some((transaction) => transaction.isUserEvent(FROM_PAGE))) report();
          // CodeMirror may notice a change only as the run keys arrive, and the run must have that change.
          else if (update.docChanged || update.selectionSet) flushSync(report);
        }),
        ignoresHeldRunKeys,
        replacesSelection,
        editorTheme,
      ],
    });
    view.current = editor;
    latest().onChange(excerptOf(editor.state), false);
    editor.focus();
    return () => editor.destroy();
  }, []);

  useEffect(() => {
    const editor = view.current;
    const shown = editor?.state.doc.toString() ?? text;
    if (!editor || shown === text) return;
    editor.dispatch({
      changes: changeBetween(shown, text),
      effects: undoHistory.reconfigure([]),
      userEvent: FROM_PAGE,
    });
    editor.dispatch({ effects: undoHistory.reconfigure(history()) });
  }, [text]);

  useEffect(() => {
    const editor = view.current;
    if (!editor) return;
    const marks = mark ? [diagnosticOf(mark, editor.state.doc)] : [];
    editor.dispatch(setDiagnostics(editor.state, marks), {
      effects: marks.map(({ from }) => EditorView.scrollIntoView(from)),
    });
  }, [mark]);

  return <div ref={host} className="editor" />;
}

function replacesAll({ changes, startState: { doc } }: ViewUpdate): boolean {
  let isReplaced = false;
  changes.iterChangedRanges((from, to) => (isReplaced ||= to > from && to - from === doc.length));
  return isReplaced;
}

/** It leaves out what both texts start and end with, so that a selection around the change stays. */
function changeBetween(before: string, after: string): ChangeSpec {
  const shorter = Math.min(before.length, after.length);
  let [from, kept] = [0, 0];
  while (from < shorter && before[from] === after[from]) from++;
  while (kept < shorter - from && before.at(-1 - kept) === after.at(-1 - kept)) kept++;
  return { from, to: before.length - kept, insert: after.slice(from, after.length - kept) };
}

/** The word at the error's place, or the last one when the text ended too soon. */
function diagnosticOf({ at, message }: Mark, doc: Text): Diagnostic {
  const from = Math.min(at, doc.length);
  const end = doc.lineAt(from).to;
  const word = /^(?:`[^`]*`|'[^']*'|\w+|\S)/u.exec(doc.sliceString(from, end))?.[0];
  const last = word === undefined ? /\S+\s*$/.exec(doc.sliceString(Math.max(0, from - 200), from))?.[0] : undefined;
  return { from: from - (last?.length ?? 0), to: from + (word?.length ?? 0), severity: 'error', message };
}
