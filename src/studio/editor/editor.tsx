/** CodeMirror, for one file of the draft at a time. Each file keeps its undo history while its draft is open. */
import { autocompletion, closeBrackets, closeBracketsKeymap, completionKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { Annotation, Compartment, EditorState, type Extension, type Text } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { effect } from "@preact/signals";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Spot } from "../../authoring/describe.js";
import type { Diagnostic } from "../../index.js";
import { opening } from "../state/store.js";
import { wanted } from "../state/view.js";
import "./editor.css";

export interface EditorProps {
  readonly path: string;
  readonly text: string;
  readonly label: string;
  /** Highlighting and completion. It should stay the same object from one render to the next. */
  readonly language: Extension;
  /** Those of other files are passed over. */
  readonly diagnostics: readonly Diagnostic[];
  onChange(text: string): void;
  onCursor?(line: number): void;
}

const BASICS: Extension = [
  lineNumbers(),
  EditorView.lineWrapping,
  lintGutter(),
  history(),
  drawSelection(),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  autocompletion(),
  highlightActiveLine(),
  highlightSelectionMatches(),
  syntaxHighlighting(classHighlighter),
  // Escape and then Tab leaves the editor.
  keymap.of(
    [
      closeBracketsKeymap,
      defaultKeymap,
      searchKeymap,
      historyKeymap,
      completionKeymap,
      lintKeymap,
      indentWithTab,
    ].flat(),
  ),
];

const [perDocument, syntax] = [new Compartment(), new Compartment()];
const fromOutside = Annotation.define<true>();

const states = new Map<string, EditorState>();
opening.subscribe(() => states.clear());

function offsetOf(doc: Text, { line, column }: Spot): number {
  const { from, to } = doc.line(Math.min(line, doc.lines));
  return Math.min(to, from + column - 1);
}

/** Changes only the part that differs, so that the cursor and the scroll position stay. */
function setText(view: EditorView, given: string): void {
  const [old, text] = [view.state.doc.toString(), given.replace(/\r\n?/g, "\n")];
  if (old === text) return;
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  while (tail < shorter - head && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  const changes = { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
  view.dispatch({ changes, annotations: fromOutside.of(true) });
}

function mark({ state }: EditorView, path: string, diagnostics: readonly Diagnostic[]) {
  const marks = diagnostics.flatMap(({ severity, message, location, cause, remedy }) => {
    if (location?.file !== path) return [];
    const from = offsetOf(state.doc, location);
    const to = state.wordAt(from)?.to ?? from + 1;
    const text = [message, cause, remedy].filter(Boolean).join("\n");
    return { from, to: Math.min(Math.max(to, from + 1), state.doc.lineAt(from).to), severity, message: text };
  });
  return setDiagnostics(state, marks);
}

export function Editor(props: EditorProps) {
  const { path, text, label, language, diagnostics } = props;
  const parent = useRef<HTMLDivElement>(null);
  const current = useRef<EditorView | undefined>(undefined);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const opened = opening.peek();
    const state =
      states.get(path) ??
      EditorState.create({ doc: latest.current.text, extensions: [BASICS, perDocument.of([]), syntax.of([])] });
    const view = new EditorView({ state, parent: parent.current as HTMLElement });
    const listener = EditorView.updateListener.of(({ state: now, docChanged, selectionSet, transactions }) => {
      if (docChanged && !transactions.some((each) => each.annotation(fromOutside)))
        latest.current.onChange(now.doc.toString());
      if (selectionSet) latest.current.onCursor?.(now.doc.lineAt(now.selection.main.head).number);
    });
    const named = EditorView.contentAttributes.of({ "aria-label": label });
    const scroll = EditorView.scrollIntoView(state.selection.main.head, { y: "center" });
    view.dispatch({ effects: [perDocument.reconfigure([listener, named]), scroll] });
    setText(view, latest.current.text);
    current.current = view;
    const stopFollowing = effect(() => {
      const spot = wanted.value;
      if (spot?.file !== path) return;
      const anchor = offsetOf(view.state.doc, spot);
      view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
      view.focus();
      wanted.value = undefined;
    });
    return () => {
      stopFollowing();
      if (opening.peek() === opened) states.set(path, view.state);
      view.destroy();
    };
  }, [path, label]);

  // The language follows the text, so it can change at any key. The editor must then keep the focus.
  useLayoutEffect(() => {
    current.current?.dispatch({ effects: syntax.reconfigure(language) });
  }, [path, label, language]);
  useLayoutEffect(() => {
    if (current.current) setText(current.current, text);
  }, [text]);
  useLayoutEffect(() => {
    current.current?.dispatch(mark(current.current, path, diagnostics));
  }, [path, diagnostics]);

  return <div class="editor" ref={parent} />;
}
