// What the page's three CodeMirror editors have in common.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import {
  bracketMatching,
  indentService,
  StreamLanguage,
  type StreamParser,
  syntaxHighlighting,
} from "@codemirror/language";
import { toml } from "@codemirror/legacy-modes/mode/toml";
import { yaml } from "@codemirror/legacy-modes/mode/yaml";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import type { Extension, Text } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { WclDiagnostic } from "wcl-wasm";

import { wclLanguage } from "./wcl-language.js";

// A new line is indented as the one before it, and further after an opening bracket.
const indentation = indentService.of((context, position) => {
  const before = context.lineAt(position, -1);
  const opens = /[{[(]\s*$/.test(before.text) ? 1 : 0;
  const closes = /^\s*[}\])]/.test(context.textAfterPos(position)) ? 1 : 0;
  return Math.max(0, context.lineIndent(position, -1) + (opens - closes) * context.unit);
});

// CodeMirror's own mode for JSON is that for all of JavaScript.
const json: StreamParser<unknown> = {
  token(stream) {
    if (stream.match(/^"(?:[^"\\]|\\.)*"?/)) return stream.match(/^\s*:/, false) ? "propertyName" : "string";
    if (stream.match(/^[-\w][-+.\w]*/)) return "literal";
    stream.next();
    return null;
  },
};

const LANGUAGES = new Map<string, Extension>([
  ["wcl", [wclLanguage, indentation]],
  ["json", StreamLanguage.define(json)],
  ["yaml", StreamLanguage.define(yaml)],
  ["yml", StreamLanguage.define(yaml)],
  ["toml", StreamLanguage.define(toml)],
]);

export function endingOf(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1).toLowerCase();
}

/** For text that is only read. No key binding takes Tab, so it always leaves an editor. */
export function reading(label: string, language: string): Extension {
  return [
    LANGUAGES.get(language) ?? [],
    syntaxHighlighting(classHighlighter),
    highlightSpecialChars(),
    keymap.of([...defaultKeymap, ...searchKeymap]),
    EditorView.contentAttributes.of({ "aria-label": label }),
  ];
}

export function writing(label: string, language: string): Extension {
  const keys = keymap.of([...closeBracketsKeymap, ...historyKeymap, ...lintKeymap]);
  return [keys, history(), closeBrackets(), bracketMatching(), reading(label, language)];
}

/** The engine counts columns in code points, and CodeMirror in UTF-16 units. */
function offsetOf(text: Text, lineNumber: number, column: number): number {
  if (lineNumber > text.lines) return text.length;
  const line = text.line(Math.max(lineNumber, 1));
  let at = 0;
  for (let left = column - 1; left > 0 && at < line.length; --left) at += line.text.codePointAt(at)! > 0xffff ? 2 : 1;
  return line.from + at;
}

export function underline(view: EditorView, diagnostics: WclDiagnostic[]): void {
  const { doc } = view.state;
  const marks = diagnostics.map(({ line, column, endLine, endColumn, severity, code, message, notes }) => {
    const from = offsetOf(doc, line, column);
    const to = Math.max(from, offsetOf(doc, endLine, endColumn));
    return { from, to, severity, source: code, message: [message, ...notes].join("\n") };
  });
  view.dispatch(setDiagnostics(view.state, marks));
}

export function goTo(view: EditorView, { line, column }: WclDiagnostic): void {
  view.dispatch({ selection: { anchor: offsetOf(view.state.doc, line, column) }, scrollIntoView: true });
  view.focus();
}

/** Changes only what lies between the common start and end, so that the cursor and the scroll position mostly stay. */
export function replaceText(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  const most = Math.min(old.length, text.length);
  let [from, kept] = [0, 0];
  while (from < most && old[from] === text[from]) ++from;
  while (from + kept < most && old.at(-1 - kept) === text.at(-1 - kept)) ++kept;
  view.dispatch({ changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) } });
}
