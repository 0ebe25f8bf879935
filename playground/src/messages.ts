// What the page and its worker say to each other. The worker gets the module first, and answers each job once.
import type { WclDiagnostic } from "wcl-wasm";

import type { Project, ProjectFile } from "./project.js";

export type Job = { task: "evaluate"; project: Project } | { task: "format"; file: ProjectFile };

export interface Answer {
  /** Absent after an error. */
  text?: string;
  diagnostics: WclDiagnostic[];
  milliseconds: number;
}

/** The answer for a failure that is not the engine's to report. */
export function failure(message: string): Answer {
  const place = { file: "", line: 0, column: 0, endLine: 0, endColumn: 0 };
  return {
    diagnostics: [{ severity: "error", code: "", message, ...place, notes: [], rendered: "" }],
    milliseconds: 0,
  };
}

export const LIMITS = { timeout: 5, maxMemory: 256 << 20, maxOutput: 8 << 20 };
