// WCL for CodeMirror. It follows the rules that editors/ has for highlight.js, one line at a time.
import { StreamLanguage, type StringStream } from "@codemirror/language";

// @ts-expect-error That script has no declarations, and `Mode` says what is used of it.
import highlightJs from "../../editors/highlightjs/wcl.js";

/** A rule with an `end` is a region. One with `starts` is a token that a region follows. */
interface Mode {
  begin: RegExp;
  end?: RegExp;
  className?: string;
  contains?: Mode[];
  starts?: Mode;
  /** Only a heredoc has this. Its `begin` and `end` each capture a marker. */
  "on:begin"?: unknown;
}

/** An open region. It never changes, so states can share it. */
interface Region {
  mode: Mode;
  tag?: string;
  marker?: string;
  outer?: Region;
}

const TAGS: Record<string, string> = {
  attr: "propertyName",
  built_in: "macroName",
  "char.escape": "string.special",
  section: "className",
  subst: "variableName",
  symbol: "labelName",
  title: "macroName",
  type: "typeName",
};

const stickyPatterns = new Map<RegExp, RegExp>();

function matchHere(pattern: RegExp, stream: StringStream): RegExpExecArray | null {
  let sticky = stickyPatterns.get(pattern);
  if (!sticky) stickyPatterns.set(pattern, (sticky = new RegExp(pattern, "y")));
  sticky.lastIndex = stream.pos;
  return sticky.exec(stream.string);
}

function endHere({ mode, marker }: Region, stream: StringStream): RegExpExecArray | null {
  const match = mode.end ? matchHere(mode.end, stream) : null;
  return marker === undefined || match?.[1] === marker ? match : null;
}

/** Leaves the regions that end here without a token of their own, as a comment does at the end of its line. */
function leaveEnded(state: { region: Region }, stream: StringStream): void {
  while (state.region.outer && endHere(state.region, stream)?.[0] === "") state.region = state.region.outer;
}

function nextToken(stream: StringStream, state: { region: Region }): string | undefined {
  const { region } = state;
  const end = endHere(region, stream);
  if (end && region.outer) {
    stream.pos += end[0].length;
    state.region = region.outer;
    return region.tag;
  }
  for (const mode of region.mode.contains ?? []) {
    const match = matchHere(mode.begin, stream);
    if (!match?.[0]) continue;
    stream.pos += match[0].length;
    const tag = mode.className ? (TAGS[mode.className] ?? mode.className) : region.tag;
    if (mode.starts) state.region = { mode: mode.starts, tag: region.tag, outer: region };
    else if (mode.end) state.region = { mode, tag, marker: mode["on:begin"] ? match[1] : undefined, outer: region };
    return tag;
  }
  if (!stream.eatWhile(/\w/)) stream.next();
  return region.tag;
}

const root: Region = { mode: highlightJs() };

export const wclLanguage = StreamLanguage.define({
  name: "wcl",
  startState: () => ({ region: root }),
  token(stream, state) {
    if (stream.sol()) leaveEnded(state, stream);
    const tag = nextToken(stream, state);
    leaveEnded(state, stream);
    return tag ?? null;
  },
  languageData: {
    commentTokens: { line: "//", block: { open: "/*", close: "*/" } },
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
  },
});
