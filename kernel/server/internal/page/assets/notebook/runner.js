// Running cells, and writing what the kernel says into them.
//
// The server tags every message with the id of its cell, so any tab can follow any run. The notebook is saved
// with a bookmark at the end of its last finished run. A page that opens it is sent all that came later,
// and so rebuilds the cell that was running, from its start.

import { Recorder } from "./recorder.js";
import { inputsOf, lastRun, outputsOf } from "./runs.js";
import { markUnstamped } from "./stale.js";
import { guess, hash } from "./words.js";

/** @typedef {import("./model.js").Cell} Cell */
/** @typedef {import("./connection.js").Message} Message */
/** @typedef {import("./runs.js").Run} Run */
/** @typedef {import("./runs.js").Stamps} Stamps */

/**
 * What the kernel tells of a run that has ended. The lists are as in kernel.Result, and missing if the code did not compile.
 * @typedef {object} Outcome
 * @property {string} [status]
 * @property {string[]} [defines]
 * @property {string[]} [reads]
 * @property {string[]} [needs]
 * @property {string[]} [changes]
 * @property {boolean} [varies]
 * @property {{cell: string, line: number, column: number}[]} [locations]
 */

/**
 * A request that is waiting or running.
 * @typedef {object} Job
 * @property {string} cellId
 * @property {boolean} [own] whether this page sent it
 * @property {Run} [run] set once it has begun
 * @property {number} [began] by the kernel's clock, in ms
 * @property {Run} [before] the cell's run before this one
 * @property {Message} [question] an input_request that waits for its answer
 */

export class Runner {
  /** By the id of the request. @type {Map<string, Job>} */
  jobs = new Map();
  /** Names the kernel's present life, and is "" while that is unknown. */
  life = "";
  /** It is saved with the notebook, as are the stamps at that place. @type {import("./connection.js").Bookmark & {held?: {life: string, stamps: Stamps}} | undefined} */
  bookmark;
  /** Called when jobs come, begin or go. */
  onJobs = () => {};
  /** Called when the kernel's variables may have changed. */
  onSettled = () => {};
  /** @type {(cell: Cell) => void} */
  onFailure = () => {};
  /** @type {(text: string) => void} */
  onTrouble = () => {};

  #notebook;
  #kernel;
  #recorder;
  /** The stamps of the values in some life of the kernel. They outlast the cells that made them. @type {{life: string, stamps: Stamps}} */
  #held;
  /** The ids of the cells that the kernel may hold controls and tables for. @type {Set<string>} */
  #owners;
  /** Those who wait for the queue to end. @type {((ok: boolean) => void)[]} */
  #watchers = [];

  /** @param {import("./model.js").Notebook} notebook @param {import("./connection.js").Connection} kernel */
  constructor(notebook, kernel) {
    this.#notebook = notebook;
    this.#kernel = kernel;
    this.#recorder = new Recorder(notebook);
    this.bookmark = notebook.rest.metadata.walkbook;
    this.#held = this.bookmark?.held ?? { life: "", stamps: {} };
    this.#owners = new Set(notebook.cells.map((cell) => cell.id));
    kernel.listen({ message: (message) => this.#receive(message), caughtUp: () => this.#audit(), ended: () => this.#tell(false) });
  }

  /** The stamps of the values that the kernel holds. */
  get held() {
    return this.#held.life === this.life ? this.#held.stamps : {};
  }

  /** Queues the code cells among these. A failure drops those behind it. @param {Cell[]} cells */
  run(cells) {
    for (const cell of cells) {
      if (cell.cell_type !== "code") continue;
      if (!cell.source.trim()) {
        this.clear(cell);
        continue;
      }
      if (this.#kernel.state === "stopped") this.#kernel.start();
      const content = { code: cell.source, silent: false, store_history: true, user_expressions: {}, allow_stdin: true, stop_on_error: true };
      const metadata = { cellId: cell.id, deletedCells: this.#takeDeleted() };
      this.#owners.add(cell.id);
      this.jobs.set(this.#kernel.send("execute_request", content, { metadata }), { cellId: cell.id, own: true });
    }
    this.onJobs();
  }

  /** Returns the cells that have gone since the kernel was last told, as JupyterLab does. */
  #takeDeleted() {
    const present = new Set(this.#notebook.cells.map((cell) => cell.id));
    const deleted = [...this.#owners].filter((id) => !present.has(id));
    for (const id of deleted) this.#owners.delete(id);
    return deleted;
  }

  /** Resolves to whether the queue runs to its end without a failure. @returns {Promise<boolean>} */
  succeeds() {
    return new Promise((resolve) => (this.jobs.size ? this.#watchers.push(resolve) : resolve(true)));
  }

  /** @param {boolean} ok */
  #tell(ok) {
    for (const watcher of this.#watchers.splice(0)) watcher(ok);
  }

  /** Removes a cell's outputs. The record of its run stays, since other cells may rest on it. @param {Cell} cell */
  clearOutputs(cell) {
    if (!cell.outputs?.length) return;
    cell.outputs = [];
    this.#notebook.changed(cell);
  }

  /** Removes all of a cell's results. @param {Cell} cell */
  clear(cell) {
    if (!cell.outputs?.length && cell.execution_count == null) return;
    cell.outputs = [];
    if (!this.isRunning(cell)) {
      cell.execution_count = null;
      delete cell.metadata.walkbook;
    }
    this.#notebook.changed(cell);
  }

  /** @param {Cell} cell */
  isRunning(cell) {
    return [...this.jobs.values()].some((job) => job.run && job.cellId === cell.id);
  }

  /** @param {Job} job @param {string} value */
  answer(job, value) {
    const { question } = job;
    if (!question) return;
    job.question = undefined;
    this.#kernel.send("input_reply", { value }, { channel: "stdin", parent: question.header });
    const cell = this.#notebook.find(job.cellId);
    const text = `${question.content.prompt}${question.content.password ? "········" : value}\n`;
    if (cell) this.#recorder.record(cell, "stream", { name: "stdout", text });
    this.onJobs();
  }

  /** Forgets the requests that were taken back while they waited for a connection. @param {string[]} ids */
  withdraw(ids) {
    for (const id of ids) this.jobs.delete(id);
    this.#tell(false);
    this.onJobs();
  }

  /** Forgets the jobs of a kernel that is no more. */
  abandon() {
    this.jobs.clear();
    this.life = "none";
    this.onJobs();
  }

  /** The kernel answers in order, so a job that is still here when a later question is answered never reached it. */
  async #audit() {
    const earlier = [...this.jobs.keys()];
    if (!(await this.#kernel.ask("kernel_info_request", {}))) return;
    // The last job's idle status may be just behind that answer.
    if (!(await this.#kernel.ask("kernel_info_request", {}))) return;
    const lost = earlier.filter((id) => this.jobs.get(id)?.own && !this.jobs.get(id)?.run);
    for (const id of earlier) this.jobs.delete(id);
    if (earlier.length && !this.jobs.size) this.#tell(false);
    if (lost.length) this.onTrouble("The connection broke before some cells reached the kernel. They have not run.");
    this.onJobs();
    this.onSettled();
  }

  /** @param {Message} message */
  #receive(message) {
    const { header, parent_header: parent, metadata, content } = message;
    const type = header.msg_type;
    if (type === "kernel_info_reply" || type === "execute_input") this.life = header.session.slice(0, 8);
    if (type === "status" && content.execution_state.endsWith("starting")) this.#restarted(metadata.walkbook?.cause);
    if (type === "update_display_data") this.#recorder.update(content);
    if (parent.msg_type !== "execute_request" || !parent.msg_id || message.channel === "shell") return;

    const job = this.jobs.get(parent.msg_id);
    const found = this.#notebook.find(metadata.cellId ?? job?.cellId);
    const cell = found?.cell_type === "code" ? found : undefined;
    if (type === "execute_input") this.#begin(parent.msg_id, cell, message);
    else if (type === "input_request") this.#question(job, message);
    else if (type === "status" && content.execution_state === "idle") this.#finish(parent.msg_id, cell, message);
    else if (cell) this.#recorder.record(cell, type, content);

    if (message.channel === "iopub" && ![...this.jobs.values()].some((other) => other.run)) {
      this.bookmark = { kernel: this.#kernel.id, after: header.msg_id, held: this.#held };
    }
  }

  /** @param {string | undefined} cause */
  #restarted(cause) {
    this.life = "none";
    if (cause) this.onTrouble(`The kernel died and has been restarted, so its variables are gone. ${cause.split("\n")[0]}`);
    this.onJobs();
    this.onSettled();
  }

  /** @param {Job | undefined} job @param {Message} message */
  #question(job, message) {
    if (job) job.question = message;
    this.onJobs();
  }

  /** @param {string} id @param {Cell | undefined} cell @param {Message} message */
  #begin(id, cell, { header, metadata, content }) {
    const count = content.execution_count;
    const before = cell?.execution_count == null ? undefined : (lastRun(cell) ?? { count: null, code: hash(cell.source) });
    // A new kernel is taken to find the files as the last one did, or one run would make all the saved results stale.
    // And a page may see a run begin twice, before a reload and after it.
    const isSameDraw = before?.kernel !== this.life || before.count === count;
    const run = { count, code: hash(content.code), kernel: this.life, draw: (isSameDraw && before?.draw) || `${this.life}:${count}` };
    this.jobs.set(id, { ...this.jobs.get(id), cellId: metadata.cellId, run, began: Date.parse(header.date), before });
    if (cell) {
      cell.execution_count = run.count;
      cell.metadata.walkbook = run;
      this.#recorder.begin(cell);
    }
    this.onJobs();
  }

  /** @param {string} id @param {Cell | undefined} cell @param {Message} message */
  #finish(id, cell, { header, metadata }) {
    const job = this.jobs.get(id);
    this.jobs.delete(id);
    /** @type {Outcome} */
    const outcome = metadata.walkbook ?? {};
    if (job?.run) {
      const seconds = Math.max(Date.parse(header.date) - Number(job.began), 0) / 1000;
      const run = this.#complete({ ...job.run, seconds }, outcome, cell);
      this.#held = { life: this.life, stamps: { ...this.held, ...outputsOf(run) } };
      if (cell) {
        cell.metadata.walkbook = run;
        this.#recorder.end(cell);
        if (outcome.status === "error" && job.own) this.onFailure(cell);
        for (const reader of markUnstamped(this.#notebook.cells, cell, job.before)) this.#notebook.changed(reader);
      }
    }
    if (outcome.status !== "ok" || !this.jobs.size) this.#tell(outcome.status === "ok");
    this.onJobs();
    if (!this.jobs.size) this.onSettled();
  }

  /** Returns the record of a run that has ended. @param {Run} begun @param {Outcome} outcome @param {Cell | undefined} cell @returns {Run} */
  #complete({ draw, ...run }, { status, defines, reads = [], needs = reads, changes = [], varies, locations = [] }, cell) {
    const faults = locations.filter((place) => place.cell === `In[${run.count}]`).map(({ line, column }) => ({ line, column }));
    if (faults.length) run.faults = faults;
    if (!defines) {
      // The code did not compile, perhaps for want of a name that a cell above is yet to define.
      const { reads: words = [], sets = [] } = cell ? guess(cell) : {};
      const mayBeOwn = (/** @type {string} */ name) => sets.includes(name) && Object.hasOwn(this.held, name);
      return { ...run, inputs: inputsOf(words.filter((name) => !mayBeOwn(name)), [], this.held) };
    }
    const isRepeatable = status === "ok" && !varies;
    return { ...run, defines, reads, ...(changes.length && { changes }), inputs: inputsOf(reads, needs, this.held), ...(!isRepeatable && { draw }) };
  }
}
