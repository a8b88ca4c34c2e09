// The page's copies of the kernel's widgets, kept by the protocol of ipywidgets 8.
// Each widget is a model with a comm of its own, and either side may update its state.

/** @typedef {import("./connection.js").Message} Message */
/** @typedef {Record<string, any>} State */

export const widgetType = "application/vnd.jupyter.widget-view+json";
const target = "jupyter.widget";

/** Returns the id of the model that an output shows, if it shows one. @param {{data?: Record<string, any>}} output @returns {string | undefined} */
export const modelOf = (output) => output.data?.[widgetType]?.model_id;

/** It sends "change" when its state does, or a move of it begins or ends. */
export class Model extends EventTarget {
  /** The move that the kernel has not finished with. @type {{request: string, state: State} | undefined} */
  sent;
  /** The newest move since then. It replaces those in between. @type {State | undefined} */
  next;

  /** @param {string} id @param {State} known the state as the kernel last told it */
  constructor(id, known) {
    super();
    this.id = id;
    this.known = known;
  }

  /** The state to show, in which the user's moves count before the kernel has them. @returns {State} */
  get state() {
    return { ...this.known, ...this.sent?.state, ...this.next };
  }

  announce() {
    this.dispatchEvent(new Event("change"));
  }
}

export class Widgets {
  /** Called when models come or go. */
  onModels = () => {};
  /** Called when the kernel has finished with the last move of a control. */
  onSettled = () => {};

  #kernel;
  /** @type {Map<string, Model>} */
  #models = new Map();

  /** @param {import("./connection.js").Connection} kernel */
  constructor(kernel) {
    this.#kernel = kernel;
    kernel.listen({ message: (message) => this.#receive(message), caughtUp: () => this.#catchUp(), ended: () => this.#forget([...this.#models.keys()]) });
  }

  /** @param {string | undefined} id @returns {Model | undefined} */
  get(id) {
    return this.#models.get(id?.replace(/^IPY_MODEL_/, "") ?? "");
  }

  /** Changes a control, as soon as the kernel is done with its last change. @param {Model} model @param {State} state */
  move(model, state) {
    model.next = state;
    if (!model.sent) this.#sendNext(model);
    model.announce();
  }

  /** Drops the moves that the kernel has not had, so that none starts a redraw after an interrupt. @param {string[]} withdrawn requests */
  dropMoves(withdrawn) {
    for (const model of this.#models.values()) {
      model.next = undefined;
      if (model.sent && withdrawn.includes(model.sent.request)) model.sent = undefined;
      model.announce();
    }
  }

  /** @param {Model} model */
  #sendNext(model) {
    const state = model.next;
    model.next = undefined;
    model.sent = state && { state, request: this.#kernel.send("comm_msg", { comm_id: model.id, data: { method: "update", state, buffer_paths: [] } }) };
  }

  /** @param {Message} message */
  #receive({ header, parent_header: parent, content }) {
    const { comm_id: id, data } = content;
    switch (header.msg_type) {
      case "comm_open":
        if (content.target_name === target) this.#update(id, data.state);
        break;
      case "comm_msg":
        if (data?.method === "update" || data?.method === "echo_update") this.#update(id, data.state);
        break;
      case "comm_close":
        this.#forget([id]);
        break;
      case "status":
        if (content.execution_state === "idle" && parent.msg_type === "comm_msg") this.#finish((request) => request === parent.msg_id);
    }
  }

  /** @param {string} id @param {State} state */
  #update(id, state) {
    const model = this.#models.get(id);
    if (model) {
      Object.assign(model.known, state);
      model.announce();
    } else if (state?._model_name) { // a part of a state is of no use until the whole has come
      this.#models.set(id, new Model(id, state));
      this.onModels();
    }
  }

  /** @param {(request: string) => boolean} isOver */
  #finish(isOver) {
    for (const model of this.#models.values()) {
      if (!model.sent || !isOver(model.sent.request)) continue;
      this.#sendNext(model);
      model.announce();
      if (!model.sent) this.onSettled();
    }
  }

  /** @param {string[]} ids */
  #forget(ids) {
    for (const id of ids) this.#models.delete(id);
    this.onModels();
  }

  /** Asks for every model, since the server keeps only the recent messages for a page that comes late. */
  async #catchUp() {
    const earlier = [...this.#models.values()];
    const unanswered = earlier.map((model) => model.sent?.request);
    const reply = await this.#kernel.ask("comm_info_request", { target_name: target });
    if (!reply?.comms) return;
    this.#forget(earlier.map((model) => model.id).filter((id) => !(id in reply.comms)));
    // The kernel answers in order, so a move that is still waiting was lost with the connection.
    for (const model of earlier) if (model.sent && unanswered.includes(model.sent.request)) model.next ??= model.sent.state;
    this.#finish((request) => unanswered.includes(request));
    for (const id of Object.keys(reply.comms)) this.#kernel.send("comm_msg", { comm_id: id, data: { method: "request_state" } });
  }
}
