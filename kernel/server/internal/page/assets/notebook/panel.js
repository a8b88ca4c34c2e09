// The side panel: the kernel's variables, and the notebook's headings.

import { fill, h } from "../lib/dom.js";
import { lasting } from "../lib/storage.js";
import { lastRun } from "./runs.js";

/** @typedef {{name: string, type: string, preview: string}} Variable */

/** In a window so narrow, the panel takes room from the cells, so it shows only when asked for. */
const narrow = matchMedia("(max-width: 900px)");
const isWanted = () => !narrow.matches && (lasting.get("panel") ?? innerWidth >= 1200);

export class Panel {
  #variables = h("div.variables");
  #contents = h("nav.contents", { "aria-label": "Contents" });
  element = h("aside.panel", { "aria-label": "Variables and contents" },
    h("section", {}, h("h2", {}, "Variables"), this.#variables),
    h("section", {}, h("h2", {}, "Contents"), this.#contents));

  #notebook;
  #cells;
  #kernel;
  /** @type {Element[]} */
  #headings = [];

  /** @param {import("./model.js").Notebook} notebook @param {import("./cells.js").Cells} cells @param {import("./connection.js").Connection} kernel */
  constructor(notebook, cells, kernel) {
    this.#notebook = notebook;
    this.#cells = cells;
    this.#kernel = kernel;
    this.element.hidden = !isWanted();
    narrow.addEventListener("change", () => this.#show(isWanted()));
    this.#list([]);
    let timer = 0;
    new MutationObserver(() => {
      timer ||= setTimeout(() => {
        timer = 0;
        this.showContents();
      }, 300);
    }).observe(cells.element, { childList: true, subtree: true });
  }

  toggle() {
    const shown = Boolean(this.element.hidden);
    if (!narrow.matches) lasting.set("panel", shown);
    return this.#show(shown);
  }

  /** @param {boolean} shown */
  #show(shown) {
    this.element.hidden = !shown;
    this.showContents();
    return this.showVariables();
  }

  async showVariables() {
    if (this.element.hidden) return;
    const reply = this.#kernel.state === "stopped" ? {} : await this.#kernel.ask("walkbook_variables_request", {});
    if (reply) this.#list(reply.variables ?? []);
  }

  /** @param {Variable[]} variables */
  #list(variables) {
    fill(this.#variables, ...variables.slice(0, 1000).map(({ name, type, preview }) =>
      h("button.variable", { type: "button", title: `${name} ${type}\n${preview}`, onclick: () => this.#goToDefinition(name) },
        h("span.name", {}, name), h("span.type", {}, type), h("span.preview", {}, preview))));
    if (!variables.length) fill(this.#variables, h("p.hint", {}, "None yet. They appear as cells run."));
  }

  /** @param {string} name */
  #goToDefinition(name) {
    const definers = this.#notebook.cells.filter((cell) => lastRun(cell)?.defines?.includes(name));
    this.#cells.select(definers.sort((a, b) => Number(a.execution_count) - Number(b.execution_count)).at(-1));
  }

  showContents() {
    if (this.element.hidden) return;
    const headings = this.#cells.headings();
    if (headings.length === this.#headings.length && headings.every((heading, i) => heading === this.#headings[i])) return;
    this.#headings = headings;
    fill(this.#contents, ...headings.map((heading) =>
      h("button", { type: "button", class: heading.localName, onclick: () => this.#cells.jumpTo(heading) }, heading.textContent)));
  }
}
