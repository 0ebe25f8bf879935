// A project as the fragment of a URL, which no server sees: its JSON, deflated, in base64url.
import { isProject, type Project } from "./project.js";

const PREFIX = "#project=";
// A short link can inflate to a text that would freeze the page.
const MAX_BYTES = 8 << 20;
const MAX_FILES = 500;

export async function toFragment(project: Project): Promise<string> {
  const deflated = new Blob([JSON.stringify(project)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function limited(): TransformStream<Uint8Array, Uint8Array> {
  let size = 0;
  return new TransformStream({
    transform(chunk, controller) {
      if ((size += chunk.length) > MAX_BYTES) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
}

/** Gives nothing for a fragment that is cut short, too large, or no project. */
export async function fromFragment(fragment: string): Promise<Project | undefined> {
  if (!fragment.startsWith(PREFIX)) return undefined;
  try {
    const binary = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    const inflated = bytes.stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limited());
    const value = await new Response(inflated).json();
    return value.files.length <= MAX_FILES && isProject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
