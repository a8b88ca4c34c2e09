// The column of cells: their views, the selection, and the changes to their order.

import { arrange, h } from "../lib/dom.js";
import { CellView } from "./cell.js";
import { freshCopy, newCell } from "./model.js";
import { decode } from "./rich.js";
import { noteEdit } from "./runs.js";
import { staleReasons } from "./stale.js";

/** @typedef {import("./model.js").Cell} Cell */

export class Cells {
  element = h("div.cells");
  /** Why each stale cell is so. @type {Map<Cell, string>} */
  stale = new Map();
  /** Called after each frame in which something was redrawn. */
  onDrawn = () => {};
  onSelect = () => {};

  #host;
  #notebook;
  /** @type {Map<Cell, CellView>} */
  #views = new Map();
  /** The selection runs from #anchor to #current. @type {Cell | undefined} */
  #current;
  /** @type {Cell | undefined} */
  #anchor;
  /** @type {Set<Cell>} */
  #changed = new Set();
  #frameDue = false;

  /** @param {import("./cell.js").Host} host */
  constructor(host) {
    this.#host = host;
    this.#notebook = host.notebook;
    this.#notebook.listen((cell) => (cell ? this.redraw([cell]) : this.#rebuild()));
    this.element.addEventListener("focusin", (event) => {
      const cell = this.#cellAt(event.target);
      if (cell && cell !== this.#current) this.#mark(cell, cell);
    });
    this.element.addEventListener("mousedown", (event) => {
      const cell = this.#cellAt(event.target);
      if (!cell || !event.shiftKey || cell === this.#current) return;
      event.preventDefault();
      this.select(cell, { extend: true });
    });
    this.element.addEventListener("click", (event) => this.#followAnchor(event));
    this.#rebuild();
  }

  /** The view of the cell that has the focus. There always is one. */
  get current() {
    return this.view(this.#current ?? this.#notebook.cells[0]);
  }

  get index() {
    return this.#notebook.cells.indexOf(this.current.cell);
  }

  /** The selected cells, and the index of the first. */
  get selection() {
    const ends = [this.index, this.#notebook.cells.indexOf(this.#anchor ?? this.current.cell)];
    const first = Math.min(...ends);
    return { first, cells: this.#notebook.cells.slice(first, Math.max(...ends) + 1) };
  }

  /** @param {Cell} cell one of the notebook's */
  view(cell) {
    return /** @type {CellView} */ (this.#views.get(cell));
  }

  /** Draws every cell now, and resolves once the server has rendered them. */
  drawAll() {
    this.redraw();
    return Promise.all([...this.#views.values()].map((view) => view.update()));
  }

  /** Draws these cells, and the state of all, in the next frame. @param {Cell[]} cells */
  redraw(cells = []) {
    for (const cell of cells) this.#changed.add(cell);
    if (this.#frameDue) return;
    this.#frameDue = true;
    requestAnimationFrame(() => {
      this.#frameDue = false;
      for (const cell of this.#changed) this.#views.get(cell)?.update();
      this.#changed.clear();
      this.stale = staleReasons(this.#notebook.cells, (cell) => this.#host.runner.isRunning(cell));
      const jobs = new Map([...this.#host.runner.jobs.values()].reverse().map((job) => [job.cellId, job]));
      for (const [cell, view] of this.#views) {
        if (jobs.has(cell.id)) this.stale.delete(cell);
        if (view.type === "code") view.showState(jobs.get(cell.id), this.stale.get(cell));
      }
      this.onDrawn();
    });
  }

  /** Moves the focus to a cell, out of any editor. @param {Cell | undefined} cell */
  select(cell, { extend = false, scroll = true } = {}) {
    if (!cell) return;
    this.#mark(cell, extend ? (this.#anchor ?? cell) : cell);
    const { element } = this.current;
    element.focus({ preventScroll: true });
    if (!scroll) return;
    const { top, height } = element.getBoundingClientRect();
    const tall = height > 0.85 * innerHeight - 120;
    if (!tall || top < 0 || top > innerHeight - 120) element.scrollIntoView({ block: tall ? "start" : "nearest" });
  }

  /** @param {number} by */
  step(by, extend = false) {
    const { cells } = this.#notebook;
    this.select(cells[Math.max(0, Math.min(this.index + by, cells.length - 1))], { extend });
  }

  /** @param {number} index @param {string} type */
  insert(index, type = "code") {
    const cell = newCell(type);
    this.replace(index, 0, [cell]);
    return this.view(cell);
  }

  /** Replaces n cells from an index on, and selects what is then there. @param {number} index @param {number} n @param {Cell[]} added */
  replace(index, n, added) {
    const all = n === this.#notebook.cells.length && !added.length;
    this.#notebook.splice(index, n, all ? [newCell("code")] : added);
    this.select(this.#notebook.cells[Math.min(index, this.#notebook.cells.length - 1)]);
    if (added.length > 1) this.select(added.at(-1), { extend: true });
  }

  /** @param {-1 | 1} by */
  move(by) {
    const { first, cells } = this.selection;
    const [current, anchor] = [this.current.cell, this.#anchor];
    const passed = this.#notebook.cells[by < 0 ? first - 1 : first + cells.length];
    if (!passed) return;
    this.#notebook.splice(Math.min(first, first + by), cells.length + 1, by < 0 ? [...cells, passed] : [passed, ...cells]);
    this.#anchor = anchor;
    this.select(current, { extend: true });
  }

  /** @param {string} type */
  convert(type) {
    const { first, cells } = this.selection;
    if (cells.every((cell) => cell.cell_type === type)) return;
    this.replace(first, cells.length, cells.map((cell) => (cell.cell_type === type ? cell : { ...freshCopy(cell, type), id: cell.id })));
  }

  /** @param {number} level */
  heading(level) {
    this.convert("markdown");
    const { cell } = this.current;
    cell.source = `${"#".repeat(level)} ${cell.source.replace(/^#* */, "")}`;
    this.#notebook.changed(cell);
  }

  split() {
    const { cell, editor } = this.current;
    if (!editor) return;
    const { text, start } = editor.state;
    const halves = [text.slice(0, start).replace(/\n+$/, ""), text.slice(start).replace(/^\n+/, "")];
    const [above, below] = halves.map((source) => ({ ...freshCopy(cell), source }));
    this.replace(this.index, 1, [above, { ...below, metadata: {} }]);
    this.select(this.#notebook.find(below.id));
    this.current.edit(0);
  }

  /** Joins the selected cells, or one cell with the next. */
  join() {
    const { first, cells: selected } = this.selection;
    const cells = this.#notebook.cells.slice(first, first + Math.max(selected.length, 2));
    if (cells.length < 2) return;
    const joined = { ...freshCopy(cells[0]), source: cells.map((cell) => cell.source).join("\n\n") };
    if (joined.cell_type !== "code" && cells.some((cell) => cell.attachments)) {
      joined.attachments = Object.assign({}, ...cells.map((cell) => cell.attachments));
    }
    this.replace(first, cells.length, [joined]);
  }

  /** Gives cells new text, as one step that can be undone. @param {Map<Cell, string>} sources */
  rewrite(sources) {
    const { index } = this;
    const cells = this.#notebook.cells.map((cell) => {
      const source = sources.get(cell) ?? cell.source;
      if (source === cell.source) return cell;
      const copy = { ...cell, source, metadata: structuredClone(cell.metadata), ...(cell.outputs && { outputs: cell.outputs.map((output) => ({ ...output })) }) };
      noteEdit(copy, cell.source);
      return copy;
    });
    const changed = cells.map((cell, i) => cell !== this.#notebook.cells[i]);
    const [from, to] = [changed.indexOf(true), changed.lastIndexOf(true) + 1];
    if (from < 0) return;
    this.#notebook.splice(from, to - from, cells.slice(from, to));
    this.select(cells[index], { scroll: false });
  }

  #rebuild() {
    const { cells } = this.#notebook;
    if (!cells.length) cells.push(newCell("code"));
    const place = Math.max([...this.#views.keys()].indexOf(this.#current ?? cells[0]), 0);
    const focused = this.element.contains(document.activeElement);
    const earlier = this.#views;
    this.#views = new Map(cells.map((cell) => {
      const view = this.#views.get(cell);
      return [cell, view?.type === cell.cell_type ? view : new CellView(cell, this.#host)];
    }));
    for (const [cell, view] of earlier) if (view !== this.#views.get(cell)) view.discard();
    arrange(this.element, [...this.#views.values()].map((view) => view.element));
    // An editor must never hold older text than its cell, even for a frame: the next key would put that text back.
    for (const [cell, { editor }] of this.#views) if (editor) editor.text = cell.source;
    const current = this.#current && this.#views.has(this.#current) ? this.#current : cells[Math.min(place, cells.length - 1)];
    this.#mark(current, this.#anchor && this.#views.has(this.#anchor) ? this.#anchor : current);
    if (focused && !this.element.contains(document.activeElement)) this.current.element.focus({ preventScroll: true });
    this.redraw(cells);
  }

  /** @param {Cell} current @param {Cell} anchor */
  #mark(current, anchor) {
    const left = this.#current !== current && this.#current && this.#views.get(this.#current);
    if (left) left.close();
    this.#current = current;
    this.#anchor = anchor;
    const selected = new Set(this.selection.cells);
    for (const [cell, { element }] of this.#views) {
      element.classList.toggle("selected", selected.has(cell));
      element.classList.toggle("among", selected.size > 1 && selected.has(cell));
      if ((element.tabIndex === 0) !== (cell === current)) element.tabIndex = cell === current ? 0 : -1;
    }
    this.onSelect();
  }

  /** @param {EventTarget | null} target */
  #cellAt(target) {
    return this.#notebook.find((target instanceof Element && target.closest(".cell")?.getAttribute("data-id")) || "");
  }

  /** Follows a link such as #Results to the heading of that name. @param {MouseEvent} event */
  #followAnchor(event) {
    const href = event.target instanceof Element && event.target.closest("a[href^='#']")?.getAttribute("href");
    if (!href) return;
    event.preventDefault();
    const letters = (/** @type {string} */ text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
    this.jumpTo(this.headings().find((heading) => letters(heading.textContent ?? "") === letters(decode(href))));
  }

  headings() {
    return [...this.element.querySelectorAll(".rendered > :is(h1, h2, h3, h4)")];
  }

  /** @param {Element | undefined} element something in a cell */
  jumpTo(element) {
    this.select(this.#cellAt(element ?? null), { scroll: false });
    element?.scrollIntoView({ block: "start" });
  }
}
