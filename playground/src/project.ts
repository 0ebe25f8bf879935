// All that the user has typed and chosen. A link holds exactly this.

export const VIEWS = { json: "JSON", yaml: "YAML", toml: "TOML", ir: "IR", bytecode: "Bytecode" };
export type View = keyof typeof VIEWS;

export interface ProjectFile {
  name: string;
  text: string;
}

export interface Project {
  /** There is at least one, and the first is the one that is evaluated. */
  files: ProjectFile[];
  /** A WCL text, whose attributes are the variables. */
  variables: string;
  select: string;
  view: View;
}

/** What diagnostics call the text of the variables. No file can have this name. */
export const VARIABLES = "<variables>";

/** Why a file cannot have that name beside the others, or "". Diagnostics spell a name that passes in the same way. */
export function problemWithName(name: string, others: string[]): string {
  if (name.split("/").some((part) => ["", ".", ".."].includes(part)) || /[\p{Cc}\p{Cs}<>\\]/u.test(name)) {
    return "Give a relative path, such as lib/network.wcl.";
  }
  if (others.includes(name)) return "There is a file with this path already.";
  const clashes = others.some((other) => other.startsWith(`${name}/`) || name.startsWith(`${other}/`));
  return clashes ? "A file and a folder cannot share a path." : "";
}

/** A link may hold anything. */
export function isProject(value: Partial<Project> | null): value is Project {
  if (!Array.isArray(value?.files) || value.files.length === 0) return false;
  const names = value.files.map((file) => file?.name);
  const texts = [value.variables, value.select, value.view, ...names, ...value.files.map((file) => file?.text)];
  return (
    texts.every((text) => typeof text === "string") &&
    Object.hasOwn(VIEWS, value.view ?? "") &&
    names.every((name, at) => !problemWithName(name, names.slice(0, at)))
  );
}
