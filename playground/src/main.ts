// Joins the two panes, the worker and the address bar. The address always holds the project, so that reloading loses
// nothing, and whatever replaces the project first makes an entry in the history, so that Back undoes it.
import { byId, make } from "./dom.js";
import { Evaluator } from "./evaluator.js";
import { showNotice, showOutcome, showStatus } from "./footer.js";
import { fromFragment, toFragment } from "./link.js";
import { type Answer, failure, type Job } from "./messages.js";
import type { Project } from "./project.js";
import { ResultPane } from "./result-pane.js";
import { SourcePane } from "./source-pane.js";

/** build.js makes these from examples.wcl. */
declare const EXAMPLES: { title: string; project: Project }[];

const EVALUATE_AFTER_MS = 60;
// Browsers refuse a page that changes its address more than a few times a second.
const SAVE_AFTER_MS = 400;
const SLOW_AFTER_MS = 300;

const examples = byId<HTMLSelectElement>("examples");
const source = new SourcePane({
  changed() {
    examples.value = "";
    changed();
  },
  async removing(name) {
    await keepInHistory();
    showNotice(`Removed ${name}. Back restores it.`);
  },
});
const result = new ResultPane({ changed, revealing: (diagnostic) => source.reveal(diagnostic) });
const evaluator = fetch("wcl.wasm")
  .then(async (response) => new Evaluator(await WebAssembly.compile(await response.arrayBuffer())))
  .catch((error) => failure(`the engine could not be loaded: ${error}`));

// Counts the changes, so that what was begun for an earlier state of the project can be dropped.
let revision = 0;
let isSaved = true;
const timers: Partial<Record<"evaluate" | "save" | "slow", number>> = {};

function schedule(name: keyof typeof timers, milliseconds: number, work: () => unknown): void {
  clearTimeout(timers[name]);
  timers[name] = setTimeout(work, milliseconds);
}

function project(): Project {
  return { ...source.contents(), ...result.contents() };
}

async function run(job: Job): Promise<Answer | undefined> {
  const ready = await evaluator;
  return ready instanceof Evaluator ? ready.run(job) : ready;
}

async function evaluate(): Promise<void> {
  const begun = revision;
  schedule("slow", SLOW_AFTER_MS, () => showStatus("Evaluating…"));
  const answer = await run({ task: "evaluate", project: project() });
  if (!answer || begun !== revision) return;
  clearTimeout(timers.slow);
  source.report(answer.diagnostics);
  result.show(answer);
  showOutcome(answer);
  byId("result").setAttribute("aria-busy", "false");
}

function evaluateSoon(): void {
  ++revision;
  byId("result").setAttribute("aria-busy", "true");
  schedule("evaluate", EVALUATE_AFTER_MS, evaluate);
}

function changed(): void {
  isSaved = false;
  evaluateSoon();
  schedule("save", SAVE_AFTER_MS, save);
}

/** Puts the project in the address, and gives that. */
async function save(): Promise<string> {
  const begun = project();
  const latest = revision;
  const address = new URL(await toFragment(begun), location.href).href;
  if (latest === revision) {
    history.replaceState(null, "", address);
    isSaved = true;
  }
  return address;
}

async function keepInHistory(): Promise<void> {
  await save();
  history.pushState(null, "");
}

function load(loaded: Project): void {
  source.load(loaded);
  result.load(loaded);
  clearTimeout(timers.save);
  isSaved = true;
  evaluateSoon();
}

async function loadFromAddress(): Promise<void> {
  const linked = await fromFragment(location.hash);
  if (location.hash && !linked) showNotice("This link is damaged or too large, so here is the tour.");
  examples.value = linked ? "" : "0";
  load(linked ?? EXAMPLES[0].project);
}

async function format(): Promise<void> {
  if (byId<HTMLButtonElement>("format").disabled) return;
  clearTimeout(timers.evaluate);
  await source.rewrite(async (file) => {
    const answer = await run({ task: "format", file });
    if (answer?.text === file.text) showNotice("This file is formatted already.");
    if (answer?.diagnostics.length) showNotice(`Cannot format: ${answer.diagnostics[0].message}`);
    return answer?.text;
  });
  // The worker may have dropped an evaluation for this.
  evaluateSoon();
}

async function copy(text: string, done: string, otherwise: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    showNotice(done);
  } catch {
    showNotice(otherwise);
  }
}

examples.append(
  Object.assign(make("option", "Open an example…"), { value: "", disabled: true }),
  ...EXAMPLES.map(({ title }, index) => new Option(title, String(index))),
);
examples.addEventListener("change", async () => {
  const chosen = EXAMPLES[Number(examples.value)];
  await keepInHistory();
  load(chosen.project);
  showNotice("Back returns to what you had.");
  await save();
});
byId("format").addEventListener("click", format);
byId("share").addEventListener("click", async () => {
  await copy(await save(), "Copied a link that holds all of this.", "The address bar has the link.");
});
byId("copy").addEventListener("click", () => copy(result.text(), "Copied the output.", "The browser refused to copy."));
addEventListener("keydown", (event) => {
  if (event.code !== "KeyF" || !event.shiftKey || !event.altKey) return;
  event.preventDefault();
  void format();
});
addEventListener("beforeunload", (event) => isSaved || event.preventDefault());
addEventListener("popstate", loadFromAddress);
await loadFromAddress();
