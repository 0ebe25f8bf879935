// Users' text reaches the page only through `make`, or through CodeMirror. Neither reads it as markup.
import type { WclDiagnostic } from "wcl-wasm";

export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

export function make<Name extends keyof HTMLElementTagNameMap>(name: Name, ...children: (Node | string)[]) {
  const element = document.createElement(name);
  element.append(...children);
  return element;
}

/** The worst severity among them, which style.css has a colour for. */
export function toneOf(diagnostics: WclDiagnostic[]): "error" | "warning" | undefined {
  return (diagnostics.find(({ severity }) => severity === "error") ?? diagnostics[0])?.severity;
}
