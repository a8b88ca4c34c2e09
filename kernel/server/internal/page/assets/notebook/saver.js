// Keeping the open notebook and its file the same. Each save names the version that it replaces;
// if another tab or program got there first, the two are merged and the result is saved.

import { moved, rename, tabs } from "../files/actions.js";
import { messageOf, request, statusOf } from "../lib/api.js";
import { contentsURL } from "../lib/paths.js";
import { Drafts, textOf } from "./drafts.js";
import { equal, merge, sameTexts } from "./merge.js";
import { noteEdit } from "./runs.js";

/** @typedef {import("./model.js").Cell} Cell */

/** A save follows the last change by `pause` ms, and the first by `patience` at most. */
const pause = 700;
const patience = 5000;

export class Saver {
  /** Why the last save failed, or "". */
  problem = "";
  /** Whether the file has been deleted or moved under us. */
  gone = false;
  onState = () => {};
  onConflict = () => {};
  /** @type {(cell: Cell) => boolean} */
  isRunning = () => false;
  /** Returns the place in the kernel's messages that the outputs have reached. @type {() => unknown} */
  bookmark = () => undefined;

  #notebook;
  #drafts;
  #etag;
  /** The cells that the file has at #etag. @type {Cell[]} */
  #base;
  /** The text of a save whose answer has not come. @type {Cell[] | undefined} */
  #sent;
  #changes = 0;
  #saved = 0;
  #timer = 0;
  #due = 0;
  /** Saves, fetches and renames take turns. @type {Promise<unknown>} */
  #turn = Promise.resolve();

  /** @param {import("./model.js").Notebook} notebook as just read @param {string} path @param {string} etag @param {string} folder */
  constructor(notebook, path, etag, folder) {
    this.path = path;
    this.#notebook = notebook;
    this.#etag = etag;
    this.#base = structuredClone(notebook.cells);
    this.#drafts = new Drafts(folder);
    notebook.listen(() => this.#changed());
    this.#recover();

    tabs.addEventListener("message", ({ data }) => {
      if (data.saved === this.path) this.refresh();
      if (data.renamed) this.#follow(moved(this.path, data.renamed, data.to));
    });
    addEventListener("focus", () => this.refresh());
    document.addEventListener("visibilitychange", () => {
      if (!document.hidden) return this.refresh();
      this.#keepDraft();
      return this.save();
    });
    addEventListener("pagehide", () => this.#keepDraft());
    addEventListener("beforeunload", (event) => this.#keepDraft() || event.preventDefault());
  }

  get dirty() {
    return this.#saved !== this.#changes;
  }

  /** Saves now, if anything has changed. A failure is kept in `problem`, and the save is tried again. */
  save() {
    clearTimeout(this.#timer);
    this.#due = 0;
    return this.#inTurn(async () => {
      try {
        await this.#write();
        this.problem = "";
      } catch (error) {
        this.gone = statusOf(error) === 404;
        this.problem = messageOf(error);
        this.#keepDraft();
        if (!this.gone) this.#timer = setTimeout(() => this.save(), 3000);
      }
      this.onState();
    });
  }

  /** Writes the file anew after it has gone. */
  recreate() {
    this.#etag = "";
    this.gone = false;
    this.#changes++;
    return this.save();
  }

  /** Takes in what others have saved. If that fails, the next save finds out why. */
  refresh() {
    return this.#inTurn(() => this.#pull().catch(() => {}));
  }

  /** @param {string} to */
  async rename(to) {
    await this.save();
    await this.#inTurn(async () => {
      await rename(this.path, to);
      this.#follow(to);
    });
  }

  /** @param {string} path */
  #follow(path) {
    if (path === this.path) return;
    this.path = path;
    this.gone = false;
    this.onState();
    this.save();
  }

  #recover() {
    const cells = this.#drafts.recover(this.path, this.#notebook.cells);
    if (equal(cells, this.#base)) return this.#drafts.clear();
    for (const cell of cells) noteEdit(cell, this.#notebook.find(cell.id)?.source ?? cell.source);
    this.#notebook.adopt({ ...this.#notebook.rest, cells });
  }

  #changed() {
    this.#changes++;
    this.#due ||= Date.now() + patience;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), Math.min(pause, this.#due - Date.now()));
    this.onState();
  }

  /** Reports whether all the text is safe, on disk or in a draft. */
  #keepDraft() {
    return !this.dirty || this.#drafts.store(this.path, this.#base, this.#sent, this.#notebook.cells);
  }

  /** @param {() => Promise<unknown>} work */
  #inTurn(work) {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }

  async #write() {
    for (let attempt = 1; this.dirty; attempt++) {
      try {
        return await this.#put();
      } catch (error) {
        if (statusOf(error) !== 412 || attempt === 5) throw error;
        await this.#pull();
      }
    }
  }

  async #put() {
    const changes = this.#changes;
    const content = this.#notebook.content();
    content.metadata = { ...content.metadata, walkbook: this.bookmark() };
    const body = JSON.stringify({ type: "notebook", format: "json", content });
    const unanswered = this.#sent;
    this.#sent = textOf(content.cells);
    try {
      ({ etag: this.#etag } = await request("PUT", contentsURL(this.path), body, this.#etag ? { "If-Match": this.#etag } : { "If-None-Match": "*" }));
    } catch (error) {
      if (statusOf(error) === 412) this.#sent = unanswered;
      throw error;
    }
    this.#base = JSON.parse(body).content.cells;
    this.#sent = undefined;
    this.#saved = changes;
    this.#drafts.clear();
    if (document.hidden) this.#keepDraft();
    tabs.postMessage({ saved: this.path });
  }

  async #pull() {
    if ((await request("GET", `${contentsURL(this.path)}?content=0`)).etag === this.#etag) return;
    const { data, etag } = await request("GET", contentsURL(this.path));
    /** @type {Cell[]} */
    const theirs = data.content.cells;
    // If the file holds a save of ours whose answer was lost, its text is no one else's change.
    const base = this.#sent && sameTexts(this.#sent, theirs) ? theirs : this.#base;
    const { cells, conflicts } = merge(base, this.#notebook.cells, structuredClone(theirs), this.isRunning);
    for (const cell of cells) noteEdit(cell, sourceThatRan(cell, this.#notebook.find(cell.id)));
    this.#base = theirs;
    this.#etag = etag;
    this.#sent = undefined;
    this.#notebook.adopt({ ...data.content, cells });
    if (equal(this.#notebook.content().cells, theirs)) {
      this.#saved = this.#changes;
      this.#drafts.clear();
    }
    if (conflicts.length) this.onConflict();
    this.onState();
  }
}

/** If a merge changes a cell's text and leaves its outputs, they came from the text before. @param {Cell} cell @param {Cell | undefined} before */
const sourceThatRan = (cell, before) => (before?.outputs?.length && equal(before.outputs, cell.outputs) ? before.source : cell.source);
