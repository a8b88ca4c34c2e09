// Questions to the values behind outputs. The kernel keeps such a value until its cell runs again.

import { randomID } from "../lib/api.js";

const gone = "The kernel no longer has this table. Run its cell again to sort and search it.";

export class Sources {
  #kernel;
  /** The comm that carries the questions, or "" if this kernel has none yet. */
  #comm = "";
  /** By the id of the request. @type {Map<string, {resolve: (answer: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();

  /** @param {import("./connection.js").Connection} kernel */
  constructor(kernel) {
    this.#kernel = kernel;
    kernel.listen({
      message: (message) => this.#receive(message),
      broken: () => this.#fail([...this.#waiting.keys()], "The connection to the kernel broke."),
      ended: () => {
        this.#comm = "";
        this.#fail([...this.#waiting.keys()], gone);
      },
    });
  }

  /** The answer waits for any cell that is running. @param {string} source from an output's metadata @param {unknown} question @returns {Promise<any>} */
  async ask(source, question) {
    if (this.#kernel.state === "stopped") throw new Error(gone);
    if (["offline", "connecting"].includes(this.#kernel.state)) throw new Error("The kernel cannot be reached.");
    if (!this.#comm) {
      this.#comm = randomID();
      this.#kernel.send("comm_open", { comm_id: this.#comm, target_name: "walkbook.ask", data: {} });
    }
    const request = this.#kernel.send("comm_msg", { comm_id: this.#comm, data: { source, question } });
    return new Promise((resolve, reject) => this.#waiting.set(request, { resolve, reject }));
  }

  /** @param {import("./connection.js").Message} message */
  #receive({ header, parent_header: { msg_id: request = "" }, content }) {
    const waiting = this.#waiting.get(request);
    if (!waiting) return;
    if (header.msg_type === "comm_msg" && content.comm_id === this.#comm) {
      const { answer, error } = content.data;
      if (error) return this.#fail([request], content.data.gone ? gone : error);
      this.#waiting.delete(request);
      waiting.resolve(answer);
    } else if (content.execution_state === "idle") {
      this.#fail([request], "The kernel gave no answer.");
    }
  }

  /** @param {string[]} requests @param {string} why */
  #fail(requests, why) {
    for (const request of requests) {
      this.#waiting.get(request)?.reject(new Error(why));
      this.#waiting.delete(request);
    }
  }
}
