// The open notebook, as nbformat's JSON. Fields that the page does not know stay as they are.

import { randomID } from "../lib/api.js";

/**
 * @typedef {object} Output
 * @property {string} output_type
 * @property {string} [name]
 * @property {string} [text]
 * @property {Record<string, any>} [data]
 * @property {Record<string, any>} [metadata]
 * @property {number | null} [execution_count]
 * @property {string} [ename]
 * @property {string} [evalue]
 * @property {string[]} [traceback]
 *
 * @typedef {object} Cell
 * @property {string} id
 * @property {string} cell_type
 * @property {string} source
 * @property {Record<string, any>} metadata
 * @property {Record<string, Record<string, string>>} [attachments]
 * @property {number | null} [execution_count]
 * @property {Output[]} [outputs]
 *
 * @typedef {{cells: Cell[], metadata: Record<string, any>}} Content
 * @typedef {{index: number, removed: Cell[], added: Cell[]}} Splice
 */

/** @param {string} type @param {string} [source] @returns {Cell} */
export function newCell(type, source = "") {
  const cell = { id: randomID().slice(0, 8), cell_type: type, source, metadata: {} };
  return type === "code" ? { ...cell, execution_count: null, outputs: [] } : cell;
}

/** Returns a cell of the same text that has never run. @param {Cell} cell @param {string} [type] @returns {Cell} */
export function freshCopy(cell, type = cell.cell_type) {
  const copy = { ...newCell(type, cell.source), metadata: structuredClone(cell.metadata) };
  delete copy.metadata.walkbook;
  if (cell.attachments && type !== "code") copy.attachments = cell.attachments;
  return copy;
}

/** Reports whether an output is a progress bar that came unasked, which is never saved. @param {Output} output */
export const isTransient = (output) => "application/vnd.walkbook.transient+json" in (output.data ?? {});

export class Notebook {
  /** @type {Set<(cell?: Cell) => void>} */
  #listeners = new Set();
  /** @type {Splice[]} */
  #done = [];
  /** @type {Splice[]} */
  #undone = [];

  /** @param {Content} content */
  constructor({ cells, ...rest }) {
    this.cells = cells;
    this.rest = rest;
  }

  /** Calls f with each cell that changes, and with none when cells come, go or move. @param {(cell?: Cell) => void} f */
  listen(f) {
    this.#listeners.add(f);
  }

  /** @param {Cell} [cell] */
  changed(cell) {
    for (const f of this.#listeners) f(cell);
  }

  /** @param {string} id */
  find(id) {
    return this.cells.find((cell) => cell.id === id);
  }

  /** Returns what is to be saved. @returns {Content} */
  content() {
    const lasting = (/** @type {Cell} */ cell) =>
      cell.outputs?.some(isTransient) ? { ...cell, outputs: cell.outputs.filter((output) => !isTransient(output)) } : cell;
    return { ...this.rest, cells: this.cells.map(lasting) };
  }

  /**
   * Takes on a version that was merged with the disk's. A cell stays the same object, so its view and its history hold.
   * @param {Content} content
   */
  adopt({ cells, ...rest }) {
    const present = new Map(this.cells.map((cell) => [cell.id, cell]));
    this.rest = rest;
    this.cells = cells.map((cell) => {
      const own = /** @type {Record<string, unknown> | undefined} */ (present.get(cell.id));
      if (!own) return cell;
      for (const key of Object.keys(own)) if (!(key in cell)) delete own[key];
      return Object.assign(own, cell);
    });
    this.changed();
  }

  /** Replaces n cells from an index on, as a step that can be undone. @param {number} index @param {number} n @param {Cell[]} added */
  splice(index, n, added) {
    this.#done.push({ index, removed: this.cells.splice(index, n, ...added), added });
    this.#undone = [];
    this.changed();
  }

  /** Takes back the last splice, and returns a cell at its place. */
  undo() {
    return this.#reverse(this.#done, this.#undone);
  }

  redo() {
    return this.#reverse(this.#undone, this.#done);
  }

  /** Goes by the cells and not their places, since another tab may have changed those. @param {Splice[]} from @param {Splice[]} to */
  #reverse(from, to) {
    const step = from.pop();
    if (!step) return undefined;
    const removed = this.cells.filter((cell) => step.added.some(({ id }) => id === cell.id));
    const index = removed.length ? this.cells.indexOf(removed[0]) : step.index;
    this.cells = this.cells.filter((cell) => !removed.includes(cell));
    const added = step.removed.filter((cell) => !this.find(cell.id));
    this.cells.splice(index, 0, ...added);
    to.push({ index, removed, added });
    this.changed();
    return this.cells[Math.min(index, this.cells.length - 1)];
  }
}
