import { EditorState } from "@codemirror/state";
import { EditorView, placeholder } from "@codemirror/view";
import type { WclDiagnostic } from "wcl-wasm";

import { byId, make } from "./dom.js";
import { reading, replaceText } from "./editing.js";
import type { Answer } from "./messages.js";
import { type Project, type View, VIEWS } from "./project.js";
import { Tabs } from "./tabs.js";

export interface ResultEvents {
  changed(): void;
  revealing(diagnostic: WclDiagnostic): void;
}

const VIEW_NAMES = Object.keys(VIEWS) as View[];

/** The right half of the page: the output and the problems. */
export class ResultPane {
  private view: View = "json";
  private readonly output = new EditorView({ parent: byId("output") });
  private readonly select = byId<HTMLInputElement>("select");
  private readonly tabs = new Tabs(byId("views"), byId("output"), (index) => {
    this.showView(VIEW_NAMES[index]);
    this.events.changed();
  });

  constructor(private readonly events: ResultEvents) {
    this.select.addEventListener("input", () => events.changed());
  }

  load({ select, view }: Project): void {
    this.select.value = select;
    this.showView(view);
  }

  contents(): Pick<Project, "select" | "view"> {
    return { select: this.select.value, view: this.view };
  }

  text(): string {
    return this.output.state.doc.toString();
  }

  /** After an error the last output stays, dimmed, since most errors are half-typed lines. */
  show({ text, diagnostics }: Answer): void {
    if (text !== undefined) replaceText(this.output, text);
    byId("output").classList.toggle("stale", text === undefined);
    byId<HTMLButtonElement>("copy").disabled = text === undefined;
    byId("problems").replaceChildren(...diagnostics.map((diagnostic) => this.itemFor(diagnostic)));
    byId("problems").hidden = diagnostics.length === 0;
  }

  private showView(view: View): void {
    this.view = view;
    const tabs = VIEW_NAMES.map((name) => ({ label: VIEWS[name] }));
    this.tabs.show(tabs, VIEW_NAMES.indexOf(view));
    // Without this, a phone would show its keyboard for text that cannot be changed.
    const noKeyboard = EditorView.contentAttributes.of({ inputmode: "none" });
    const extensions = [reading("Output", view), EditorState.readOnly.of(true), noKeyboard, placeholder("No output")];
    this.output.setState(EditorState.create({ extensions }));
  }

  private itemFor(diagnostic: WclDiagnostic): HTMLElement {
    const { severity, code, message, file, line, column, rendered } = diagnostic;
    const head = make("p", make("b", `${severity} ${code}`.trim()), ` ${message} `);
    if (line > 0) {
      const place = head.appendChild(make("button", `${file}:${line}:${column}`));
      place.addEventListener("click", () => this.events.revealing(diagnostic));
    }
    // The head has what the first lines of the rendered text say.
    const rest = rendered.replace(/^.*\n(?: *-->.*\n)?(?: *\|\n)?/, "").trimEnd();
    const item = make("li", head, ...(rest ? [make("pre", rest)] : []));
    item.dataset.tone = severity;
    return item;
  }
}
