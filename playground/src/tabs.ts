import { make } from "./dom.js";

export interface Tab {
  label: string;
  title?: string;
  tone?: string;
}

/** A row of tabs that is one stop for the Tab key. The arrow keys, Home and End choose within it. */
export class Tabs {
  private selected = 0;

  constructor(
    private readonly list: HTMLElement,
    private readonly panel: HTMLElement,
    private readonly choose: (index: number) => void,
  ) {
    list.addEventListener("keydown", (event) => {
      const count = list.children.length;
      const moves = { ArrowLeft: this.selected + count - 1, ArrowRight: this.selected + 1, Home: 0, End: count - 1 };
      if (!Object.hasOwn(moves, event.key) || event.altKey || event.metaKey) return;
      event.preventDefault();
      choose(moves[event.key as keyof typeof moves] % count);
      this.button(this.selected).focus();
    });
  }

  /** The buttons are kept, so that one which has the focus does not lose it. */
  show(tabs: Tab[], selected: number): void {
    while (this.list.children.length > tabs.length) this.list.lastElementChild?.remove();
    tabs.forEach(({ label, title = "", tone }, index) => {
      const button = this.button(index);
      Object.assign(button, { textContent: label, title, tabIndex: index === selected ? 0 : -1 });
      button.setAttribute("aria-selected", String(index === selected));
      if (tone) button.dataset.tone = tone;
      else delete button.dataset.tone;
    });
    const chosen = this.button(selected);
    this.panel.setAttribute("aria-labelledby", chosen.id);
    if (selected !== this.selected) chosen.scrollIntoView({ block: "nearest", inline: "nearest" });
    this.selected = selected;
  }

  private button(index: number): HTMLElement {
    if (index === this.list.children.length) {
      const button = this.list.appendChild(make("button"));
      button.id = `${this.list.id}-${index}`;
      button.setAttribute("role", "tab");
      button.setAttribute("aria-controls", this.panel.id);
      button.addEventListener("click", () => this.choose(index));
    }
    return this.list.children[index] as HTMLElement;
  }
}
