// Sorting, searching and paging a table. The kernel has the rows, and the page holds only those on show.
// The still form stays until the user asks for something else, so a table that is only read costs no question.

import { messageOf } from "../lib/api.js";
import { toast } from "../lib/dialogs.js";
import { button, count, fill, h, setText } from "../lib/dom.js";

/**
 * Which rows to show.
 * @typedef {object} View
 * @property {string} search
 * @property {number | null} sort the column, or null for the table's own order
 * @property {boolean} descending
 * @property {number} from
 */

/** @type {View} */
const start = { search: "", sort: null, descending: false, from: 0 };

/** A table with no more rows than this is read at a glance, and gets no box to search it. */
const fewRows = 15;
const gap = "…";

export class Table {
  /** What the user has asked for. */
  view = start;

  #element;
  #ask;
  #headers;
  #pageSize;
  #all;
  /** The view whose rows are on show, and how many it has. */
  #shown;
  #loading = Promise.resolve();
  #search = h("input", { type: "search", placeholder: "Search", "aria-label": "Search the table", spellcheck: "false" });
  #place = h("span.place", { role: "status" });
  #turns;

  /** @param {HTMLTableElement} element a still form, with a header @param {(question: object) => Promise<{total: number, rows: string[][]}>} ask */
  constructor(element, ask) {
    this.#element = element;
    this.#ask = ask;
    this.#headers = [...element.querySelectorAll("th")];
    this.columns = this.#headers.map((header) => header.textContent).join("\n");
    const rows = [...element.tBodies[0].rows];
    this.#all = element.ariaRowCount ? Number(element.ariaRowCount) - 1 : rows.length;
    // A page is as long as the still form's first run of rows, so that the next one follows on from it.
    const firstGap = this.#all > rows.length ? rows.findIndex((row) => [...row.cells].every((cell) => cell.textContent === gap)) : -1;
    this.#pageSize = firstGap > 0 ? firstGap : rows.length;
    this.#shown = { view: start, total: this.#all };
    this.#search.oninput = () => this.#go({ search: this.#search.value, from: 0 });
    this.#turns = [
      button({ icon: "first", title: "First rows" }, () => this.#turn(-Infinity)),
      button({ icon: "previous", title: "Previous rows" }, () => this.#turn(-1)),
      button({ icon: "next", title: "Next rows" }, () => this.#turn(1)),
      button({ icon: "last", title: "Last rows" }, () => this.#turn(Infinity)),
    ];
    if (this.#all < 2) return;

    this.#headers.forEach((header, column) => {
      if (header.textContent === gap) return;
      fill(header, h("button.sort", { type: "button", title: "Sort by this column", onclick: () => this.#sort(column) }, ...header.childNodes));
    });
    const paged = this.#all > this.#pageSize;
    if (paged || this.#all > fewRows) element.before(h("div.table-tools", {}, this.#search, ...(paged ? this.#turns : []), this.#place));
    this.#showState();
  }

  /** Shows the view that the user had of an earlier table, if this one has the same columns. @param {Table} earlier */
  async takeOver(earlier) {
    if (earlier.view === start || earlier.columns !== this.columns || this.#all < 2) return;
    this.#search.value = earlier.view.search;
    await this.#go(earlier.view);
  }

  /** Numbers go from high to low first, and text from A to Z. The third click gives the table's own order. @param {number} column */
  #sort(column) {
    const first = this.#headers[column].getAttribute("align") === "right";
    const { sort, descending } = this.view;
    if (sort !== column) this.#go({ sort: column, descending: first, from: 0 });
    else if (descending === first) this.#go({ descending: !first, from: 0 });
    else this.#go({ sort: null, descending: false, from: 0 });
  }

  /** @param {number} pages */
  #turn(pages) {
    const last = Math.floor((this.#shown.total - 1) / this.#pageSize) * this.#pageSize;
    this.#go({ from: Math.max(Math.min(this.view.from + pages * this.#pageSize, last), 0) });
  }

  /** One question is out at a time, and the next is for the newest view. @param {Partial<View>} change */
  #go(change) {
    this.view = { ...this.view, ...change };
    this.#element.ariaBusy = "true";
    this.#loading = this.#loading.then(() => this.#load());
    return this.#loading;
  }

  async #load() {
    const { view } = this;
    if (view === this.#shown.view) return;
    try {
      const { total, rows } = await this.#ask({ ...view, count: this.#pageSize });
      this.#shown = { view, total };
      this.#showRows(rows);
    } catch (error) {
      this.view = this.#shown.view;
      this.#search.value = this.view.search;
      toast(messageOf(error), { bad: true });
    }
    this.#showState();
    if (this.view === this.#shown.view) this.#element.ariaBusy = null;
  }

  /** @param {string[][]} rows */
  #showRows(rows) {
    // Columns do not shrink, so that a header stays under the pointer from one click to the next.
    const widths = this.#headers.map((header) => header.getBoundingClientRect().width);
    this.#headers.forEach((header, k) => header.style.setProperty("min-width", `${widths[k]}px`));
    const aligns = this.#headers.map((header) => header.getAttribute("align") ?? undefined);
    fill(this.#element.tBodies[0], ...rows.map((cells) => h("tr", {}, ...cells.map((text, k) => h("td", { align: aligns[k] }, text)))));
    this.#element.classList.add("browsed");
  }

  #showState() {
    const { view: { search, sort, descending, from }, total } = this.#shown;
    const to = Math.min(from + this.#pageSize, total);
    const range = total > this.#pageSize ? `${(from + 1).toLocaleString("en")}–${to.toLocaleString("en")} of ` : "";
    setText(this.#place, range + count(total, "row") + (search.trim() ? ` found in ${this.#all.toLocaleString("en")}` : ""));
    // Not "disabled", which would take the focus from a button that the keyboard has pressed.
    this.#turns.forEach((turn, i) => turn.setAttribute("aria-disabled", String(i < 2 ? from === 0 : to === total)));
    this.#headers.forEach((header, column) => {
      if (column === sort) header.setAttribute("aria-sort", descending ? "descending" : "ascending");
      else header.removeAttribute("aria-sort");
    });
  }
}
