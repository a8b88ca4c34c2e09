// One text's history of edits, by words. The browser's own is shared by all the text areas of a page.

import { difference } from "./edits.js";

/** @typedef {import("./edits.js").State} State */
/** @typedef {import("./edits.js").Edit} Edit */

/**
 * How an edit was made. Only edits of one kind join into a step, and only those that have one.
 * @typedef {"typing" | "erasing" | undefined} Kind
 * @typedef {{undo: Edit, redo: Edit}} Step
 */

const maxSteps = 1000;
const wordy = /[\p{L}\p{N}_]/u;

export class History {
  /** The text after the last edit that is on record. */
  text;

  /** @type {Step[]} */
  #done = [];
  /** @type {Step[]} */
  #undone = [];
  /** The last step, while more may join it. @type {{kind: Kind, start: State, caret: number, inWord: boolean} | undefined} */
  #open;

  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  /** A step takes in the spaces and signs before a word, and the word. @param {State} before @param {State} after @param {Kind} [kind] */
  record(before, after, kind) {
    const open = this.#open;
    const { from, to, insert } = difference(before.text, after.text);
    const inWord = wordy.test(kind === "erasing" ? before.text.slice(from, to) : insert);
    const follows = open && kind && open.kind === kind && before.start === open.caret && before.end === open.caret;
    const joins = follows && (inWord || !open.inWord);
    const start = joins ? open.start : before;
    if (joins) this.#done.pop();
    this.#done.push({ undo: editTo(start, after.text), redo: editTo(after, start.text) });
    if (this.#done.length > maxSteps) this.#done.shift();
    this.#undone = [];
    this.#open = { kind, start, caret: after.end, inWord };
    this.text = after.text;
  }

  /** Returns the edit that takes back the last step, if there is one. */
  undo() {
    return this.#move(this.#done, this.#undone, "undo");
  }

  redo() {
    return this.#move(this.#undone, this.#done, "redo");
  }

  /** @param {Step[]} from @param {Step[]} to @param {"undo" | "redo"} way */
  #move(from, to, way) {
    const step = from.pop();
    if (!step) return undefined;
    to.push(step);
    this.#open = undefined;
    const edit = step[way];
    this.text = this.text.slice(0, edit.from) + edit.insert + this.text.slice(edit.to);
    return edit;
  }
}

/** Returns the edit that turns a text into a state. @param {State} state @param {string} text @returns {Edit} */
const editTo = (state, text) => ({ ...difference(text, state.text), select: [state.start, state.end] });
