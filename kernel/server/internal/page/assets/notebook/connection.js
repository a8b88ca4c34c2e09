// The websocket to a notebook's kernel. After a break it connects again, and the server sends what was missed.

import { get, messageOf, randomID, send, statusOf } from "../lib/api.js";
import { baseName } from "../lib/paths.js";

/**
 * @typedef {object} Message
 * @property {string} channel
 * @property {{msg_id: string, msg_type: string, session: string, date: string}} header
 * @property {Partial<Message["header"]>} parent_header
 * @property {Record<string, any>} metadata
 * @property {Record<string, any>} content
 *
 * @typedef {{kernel: string, after: string}} Bookmark a place in a kernel's messages
 * @typedef {"connecting" | "starting" | "idle" | "busy" | "restarting" | "offline" | "stopped"} State
 *
 * @typedef {object} Listener
 * @property {(message: Message) => void} message
 * @property {() => void} [caughtUp] the socket has opened, and the missed messages have come
 * @property {() => void} [broken] the socket has closed, and another will be tried
 * @property {() => void} [ended] the kernel has stopped or is starting afresh, so all that it held is gone
 */

/** A redraw or a sort shows as work once it has taken this many ms. */
const slow = 300;

export class Connection {
  /** @type {State} */
  state = "connecting";
  /** Why the kernel is offline or stopped, if that is known. */
  problem = "";
  /** The kernel's id on the server, which a restart does not change. */
  id = "";
  onState = () => {};

  /** @type {Listener[]} */
  #listeners = [];
  #path;
  #session = randomID();
  #place;
  /** @type {WebSocket | undefined} */
  #socket;
  /** What was sent while there was no socket. @type {string[]} */
  #outbox = [];
  /** @type {Map<string, (content: any) => void>} */
  #questions = new Map();
  #failures = 0;
  #caughtUp = false;
  #slowTimer = 0;

  /** @param {() => string} path @param {Bookmark | undefined} bookmark how far the notebook's outputs have got */
  constructor(path, bookmark) {
    this.#path = path;
    this.#place = bookmark;
  }

  /** @param {Listener} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /** Whether a question would be answered at once. */
  get ready() {
    return this.state === "idle";
  }

  /** Joins the notebook's kernel, and starts one if it has none. */
  async start() {
    this.#enter("connecting");
    try {
      const path = this.#path();
      const session = await send("POST", "api/sessions", { path, name: baseName(path), type: "notebook", kernel: { name: "walkbook" } });
      this.id = session.kernel.id;
      if (session.kernel.execution_state === "dead") await send("POST", `api/kernels/${this.id}/restart`);
      this.#open();
    } catch (error) {
      this.#enter("stopped", messageOf(error));
    }
  }

  /** Sends a request, now or once the socket is open, and returns its id. @param {string} type @param {object} content */
  send(type, content, { channel = "shell", metadata = {}, parent = {} } = {}) {
    const header = { msg_id: randomID(), msg_type: type, session: this.#session, username: "", date: new Date().toISOString(), version: "5.3" };
    const frame = JSON.stringify({ channel, header, parent_header: parent, metadata, content, buffers: [] });
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(frame);
    else this.#outbox.push(frame);
    return header.msg_id;
  }

  /** Resolves to the content of a request's reply, or to undefined if none will come. @param {string} type @param {object} content @returns {Promise<any>} */
  ask(type, content) {
    if (this.#socket?.readyState !== WebSocket.OPEN) return Promise.resolve(undefined);
    return new Promise((resolve) => this.#questions.set(this.send(type, content), resolve));
  }

  /** Drops what has not been sent yet, and returns the ids. @returns {string[]} */
  withdraw() {
    return this.#outbox.splice(0).map((frame) => JSON.parse(frame).header.msg_id);
  }

  async interrupt() {
    if (this.state !== "stopped" && this.id) await send("POST", `api/kernels/${this.id}/interrupt`);
  }

  async restart() {
    if (this.state === "stopped" || !this.id) await this.start();
    else await send("POST", `api/kernels/${this.id}/restart`);
  }

  async shutDown() {
    if (this.state === "stopped" || !this.id) return;
    this.#enter("stopped");
    await send("DELETE", `api/kernels/${this.id}`);
  }

  /** @param {State} state */
  #enter(state, problem = "") {
    clearTimeout(this.#slowTimer);
    if (state === "stopped") this.#outbox = [];
    if (state === "stopped" || state === "offline") {
      this.#socket?.close();
      this.#socket = undefined;
      for (const answer of this.#questions.values()) answer(undefined);
      this.#questions.clear();
    }
    this.state = state;
    this.problem = problem;
    if (state === "offline") for (const listener of this.#listeners) listener.broken?.();
    if (state === "stopped") for (const listener of this.#listeners) listener.ended?.();
    this.onState();
  }

  #open() {
    const after = this.#place?.kernel === this.id ? this.#place.after : "start";
    const url = new URL(`api/kernels/${this.id}/channels?${new URLSearchParams({ session_id: this.#session, after })}`, location.href);
    const socket = (this.#socket = new WebSocket(url.href.replace(/^http/, "ws")));
    this.#caughtUp = false;
    socket.onopen = () => {
      this.#failures = 0;
      for (const frame of this.#outbox.splice(0)) socket.send(frame);
    };
    socket.onmessage = ({ data }) => socket === this.#socket && typeof data === "string" && this.#receive(JSON.parse(data));
    socket.onclose = () => socket === this.#socket && this.#retry("");
  }

  /** @param {string} problem */
  #retry(problem) {
    this.#enter("offline", problem);
    setTimeout(async () => {
      try {
        const running = (await get("api/kernels")).some((/** @type {{id: string}} */ kernel) => kernel.id === this.id);
        if (this.state !== "offline") return;
        if (running) this.#open();
        else this.#enter("stopped", "The kernel has been shut down.");
      } catch (error) {
        const loggedOut = statusOf(error) === 403;
        if (this.state === "offline") this.#retry(loggedOut ? "This login has ended. Open the address that walkbook printed, and this page will go on." : messageOf(error));
      }
    }, Math.min(100 * 2 ** this.#failures++, 3000));
  }

  /** @param {Message} message */
  #receive(message) {
    const { header, parent_header: parent, metadata, content, channel } = message;
    const greeting = metadata.walkbook?.greeting;
    if (!greeting && channel !== "stdin") this.#place = { kernel: this.id, after: header.msg_id };
    if (header.msg_type === "status" && content.execution_state.endsWith("starting")) for (const listener of this.#listeners) listener.ended?.();
    for (const listener of this.#listeners) listener.message(message);
    if (channel === "shell" && parent.msg_id) {
      this.#questions.get(parent.msg_id)?.(content);
      this.#questions.delete(parent.msg_id);
    }
    this.#caughtUp ||= Boolean(greeting);
    if (header.msg_type !== "status" || !this.#caughtUp) return;
    const state = content.execution_state;
    if (state === "dead") this.#enter("stopped", metadata.walkbook?.cause ?? "The kernel has been shut down.");
    else if (state !== "busy" || greeting || parent.msg_type === "execute_request") this.#enter(state); // a completion is no work to show
    else if (parent.msg_type === "comm_msg") this.#slowTimer = setTimeout(() => this.#enter("busy"), slow);
    if (greeting) for (const listener of this.#listeners) listener.caughtUp?.();
  }
}
