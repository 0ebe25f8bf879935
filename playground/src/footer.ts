// The line at the bottom of the page: how the last evaluation went, and a passing notice.
import { byId, toneOf } from "./dom.js";
import type { Answer } from "./messages.js";

const NOTICE_MS = 6000;
let noticeTimer: number | undefined;

export function showStatus(text: string, tone = ""): void {
  byId("status").textContent = text;
  byId("status").dataset.tone = tone;
}

export function showOutcome({ diagnostics, milliseconds }: Answer): void {
  const counts = ["error", "warning"].flatMap((wanted) => {
    const count = diagnostics.filter(({ severity }) => severity === wanted).length;
    return count === 0 ? [] : `${count} ${wanted}${count === 1 ? "" : "s"}`;
  });
  const time = `Evaluated in ${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  showStatus(counts.join(", ") || time, toneOf(diagnostics) ?? "good");
}

export function showNotice(text: string): void {
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => byId("notice").replaceChildren(), NOTICE_MS);
}
