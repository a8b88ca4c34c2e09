// Running cells, and writing what the kernel says into them.
//
// The server tags every message with the id of its cell, so any tab can follow any run. The notebook is saved
// with a bookmark at the end of its last finished run. A page that opens it is sent all that came later,
// and so rebuilds the cell that was running, from its start.

import { Recorder } from "./recorder.js";
import { hash, lastRun, markReaders } from "./stale.js";

/** @typedef {import("./model.js").Cell} Cell */
/** @typedef {import("./connection.js").Message} Message */

/**
 * A request that is waiting or running.
 * @typedef {object} Job
 * @property {string} cellId
 * @property {boolean} [own] whether this page sent it
 * @property {import("./stale.js").Run} [run] set once it has begun
 * @property {number} [began] by the kernel's clock, in ms
 * @property {boolean} [sameCode] whether the cell last ran with this code
 * @property {Message} [question] an input_request that waits for its answer
 */

export class Runner {
  /** By the id of the request. @type {Map<string, Job>} */
  jobs = new Map();
  /** Names the kernel's present life, and is "" while that is unknown. */
  life = "";
  /** @type {import("./connection.js").Bookmark | undefined} */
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

  /** @param {import("./model.js").Notebook} notebook @param {import("./connection.js").Connection} kernel */
  constructor(notebook, kernel) {
    this.#notebook = notebook;
    this.#kernel = kernel;
    this.#recorder = new Recorder(notebook);
    this.bookmark = notebook.rest.metadata.walkbook;
    kernel.onMessage = (message) => this.#receive(message);
    kernel.onCaughtUp = () => this.#audit();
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
      this.jobs.set(this.#kernel.send("execute_request", content, { metadata: { cellId: cell.id } }), { cellId: cell.id, own: true });
    }
    this.onJobs();
  }

  /** Removes a cell's results. @param {Cell} cell */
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

  /** Takes back the requests that are still waiting for a connection. */
  withdraw() {
    for (const id of this.#kernel.withdraw()) this.jobs.delete(id);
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
      this.bookmark = { kernel: this.#kernel.id, after: header.msg_id };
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
    const run = { count: content.execution_count, code: hash(content.code), kernel: this.life };
    const before = cell?.execution_count == null ? undefined : (lastRun(cell)?.code ?? hash(cell.source));
    this.jobs.set(id, { ...this.jobs.get(id), cellId: metadata.cellId, run, began: Date.parse(header.date), sameCode: before === run.code });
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
    if (job?.run) {
      /** @type {{status?: string, defines?: string[], reads?: string[], locations?: {cell: string, line: number, column: number}[]}} */
      const { status, defines = [], reads = [], locations = [] } = metadata.walkbook ?? {};
      const faults = locations.filter((place) => place.cell === `In[${job.run?.count}]`).map(({ line, column }) => ({ line, column }));
      const seconds = Math.max(Date.parse(header.date) - Number(job.began), 0) / 1000;
      const run = { ...job.run, seconds, defines, reads, ...(faults.length ? { faults } : {}) };
      if (cell) {
        cell.metadata.walkbook = run;
        this.#recorder.end(cell);
        if (status === "error" && job.own) this.onFailure(cell);
      }
      for (const reader of markReaders(this.#notebook.cells, cell, run, Boolean(job.sameCode))) this.#notebook.changed(reader);
    }
    this.onJobs();
    if (!this.jobs.size) this.onSettled();
  }
}
