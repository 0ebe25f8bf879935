import { Compartment, EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, lineNumbers, placeholder } from "@codemirror/view";
import type { WclDiagnostic } from "wcl-wasm";

import { byId, toneOf } from "./dom.js";
import { endingOf, goTo, replaceText, underline, writing } from "./editing.js";
import { askAboutFile } from "./file-dialog.js";
import { type Project, type ProjectFile, VARIABLES } from "./project.js";
import { Tabs } from "./tabs.js";

/** Each file has a state of its own, and so its own cursor and history. */
interface OpenFile {
  name: string;
  state: EditorState;
}

export interface SourceEvents {
  changed(): void;
  /** Called just before a file's text is dropped. */
  removing(name: string): Promise<void>;
}

const byName = new Compartment();

/** The left half of the page: the files and the variables. */
export class SourcePane {
  private files: OpenFile[] = [];
  private current!: OpenFile;
  private diagnostics: WclDiagnostic[] = [];
  private readonly editor = new EditorView({ parent: byId("editor") });
  private readonly variables = new EditorView({ parent: byId("variables") });
  private readonly tabs = new Tabs(byId("files"), byId("editor"), (index) => this.open(this.files[index]));
  private readonly listener: Extension;

  constructor(private readonly events: SourceEvents) {
    this.listener = EditorView.updateListener.of((update) => {
      if (update.view === this.editor) this.current.state = update.state;
      if (update.docChanged) events.changed();
    });
    byId("add-file").addEventListener("click", () => void this.addFile());
    byId("change-file").addEventListener("click", () => void this.changeFile());
  }

  load({ files, variables }: Project): void {
    const extensions = [writing("Variables", "wcl"), placeholder('name = "value"'), this.listener];
    this.variables.setState(EditorState.create({ doc: variables, extensions }));
    this.files = files.map((file) => this.openFileOf(file));
    this.diagnostics = [];
    this.open(this.files[0]);
  }

  contents(): Pick<Project, "files" | "variables"> {
    const files = this.files.map(({ name, state }) => ({ name, text: state.doc.toString() }));
    return { files, variables: this.variables.state.doc.toString() };
  }

  /** Replaces the text of the file that is shown, unless the user has gone on meanwhile. */
  async rewrite(change: (file: ProjectFile) => Promise<string | undefined>): Promise<void> {
    const { doc } = this.editor.state;
    const text = await change({ name: this.current.name, text: doc.toString() });
    if (text !== undefined && this.editor.state.doc === doc) replaceText(this.editor, text);
  }

  report(diagnostics: WclDiagnostic[]): void {
    this.diagnostics = diagnostics;
    const within = (name: string) => diagnostics.filter(({ file, line }) => file === name && line > 0);
    underline(this.editor, within(this.current.name));
    underline(this.variables, within(VARIABLES));
    const tabs = this.files.map(({ name }, index) => ({
      label: name,
      title: index === 0 ? "The file that is evaluated" : "",
      tone: toneOf(within(name)),
    }));
    this.tabs.show(tabs, this.files.indexOf(this.current));
  }

  reveal(diagnostic: WclDiagnostic): void {
    if (diagnostic.file === VARIABLES) return goTo(this.variables, diagnostic);
    const file = this.files.find(({ name }) => name === diagnostic.file);
    if (!file) return;
    this.open(file);
    goTo(this.editor, diagnostic);
  }

  private openFileOf({ name, text }: ProjectFile): OpenFile {
    const extensions = [byName.of(writing(name, endingOf(name))), lineNumbers(), highlightActiveLine(), this.listener];
    return { name, state: EditorState.create({ doc: text, extensions }) };
  }

  private open(file: OpenFile): void {
    this.current = file;
    if (this.editor.state !== file.state) {
      this.editor.setState(file.state);
      this.editor.dispatch({ scrollIntoView: true });
    }
    byId<HTMLButtonElement>("format").disabled = endingOf(file.name) !== "wcl";
    this.report(this.diagnostics);
  }

  private async addFile(): Promise<void> {
    const choice = await askAboutFile(this.files.map(({ name }) => name));
    if (typeof choice !== "object") return;
    const file = this.openFileOf({ name: choice.name, text: "" });
    this.rearrange(choice.isEntry ? [file, ...this.files] : [...this.files, file], file);
  }

  private async changeFile(): Promise<void> {
    const file = this.current;
    const others = this.files.filter((other) => other !== file);
    const names = others.map(({ name }) => name);
    const choice = await askAboutFile(names, { name: file.name, isEntry: file === this.files[0] });
    if (choice === "remove") {
      await this.events.removing(file.name);
      this.rearrange(others, others[0]);
    } else if (choice) {
      file.name = choice.name;
      this.editor.dispatch({ effects: byName.reconfigure(writing(file.name, endingOf(file.name))) });
      this.rearrange(choice.isEntry ? [file, ...others] : this.files, file);
    }
  }

  private rearrange(files: OpenFile[], shown: OpenFile): void {
    this.files = files;
    this.open(shown);
    this.editor.focus();
    this.events.changed();
  }
}
