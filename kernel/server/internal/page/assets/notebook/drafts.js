// Text that has not reached the disk waits in the browser's storage, until the notebook is next opened.
// Outputs need no draft: the server sends them again.

import { randomID } from "../lib/api.js";
import { lasting } from "../lib/storage.js";
import { merge, sameTexts } from "./merge.js";
import { newCell } from "./model.js";

/** @typedef {import("./model.js").Cell} Cell */

/** Returns a snapshot of the cells without their results. @param {Cell[]} cells @returns {Cell[]} */
export const textOf = (cells) =>
  cells.map(({ id, cell_type, source, metadata, attachments }) =>
    ({ id, cell_type, source, attachments, metadata: { ...metadata, walkbook: undefined } }));

export class Drafts {
  #prefix;
  #own;
  /** The drafts of other tabs that have been taken in, and go once they are saved. @type {string[]} */
  #taken = [];

  /** @param {string} folder the id of the served folder */
  constructor(folder) {
    this.#prefix = `draft:${folder}:`;
    this.#own = this.#prefix + randomID();
  }

  /**
   * Reports whether the draft was stored.
   * @param {string} path
   * @param {Cell[]} base the disk's version as we last knew it
   * @param {Cell[] | undefined} sent a version that may or may not have replaced it
   * @param {Cell[]} ours
   */
  store(path, base, sent, ours) {
    const stored = lasting.set(this.#own, { path, base: textOf(base), sent, ours: textOf(ours) });
    if (stored) this.#forgetTaken();
    return stored;
  }

  clear() {
    lasting.remove(this.#own);
    this.#forgetTaken();
  }

  #forgetTaken() {
    for (const key of this.#taken.splice(0)) lasting.remove(key);
  }

  /** Returns the disk's cells with the changes in every draft of that path. @param {string} path @param {Cell[]} cells */
  recover(path, cells) {
    for (const key of lasting.keys(this.#prefix)) {
      const draft = lasting.get(key);
      if (draft?.path !== path) continue;
      this.#taken.push(key);
      const disk = new Map(cells.map((cell) => [cell.id, cell]));
      const withResults = (/** @type {Cell} */ text) => {
        const saved = disk.get(text.id);
        const cell = saved?.cell_type === text.cell_type ? saved : newCell(text.cell_type);
        return { ...cell, ...text, metadata: { ...text.metadata, walkbook: cell.metadata.walkbook } };
      };
      const base = draft.sent && sameTexts(draft.sent, cells) ? draft.sent : draft.base;
      cells = merge(base.map(withResults), draft.ours.map(withResults), cells).cells;
    }
    return cells;
  }
}
