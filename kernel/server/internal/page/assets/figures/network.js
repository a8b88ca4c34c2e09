// A network that pans and zooms, and tells of the node that is pointed at, clicked or searched for.

import { button, count, h, setText } from "../lib/dom.js";
import { home, Sight } from "./camera.js";
import { listenForGestures } from "./gestures.js";
import { Screen } from "./screen.js";

/** @typedef {import("./data.js").Network} Network @typedef {import("./camera.js").Camera} Camera */

/** No node. */
const none = -1;

export class NetworkView {
  #screen = new Screen();
  #search = h("input", { type: "search", placeholder: "Find a node", "aria-label": "Find a node", spellcheck: "false",
    oninput: () => this.#find(), onkeydown: (event) => this.#searchKey(event) });
  #tally = h("output");
  #saveButton = button({ icon: "download", title: "Save the figure as SVG" }, () => this.#save?.());
  element = h("div.network", { onkeydown: (event) => event.key === "Escape" && this.#dismiss(event) },
    this.#screen.canvas,
    h("div.network-tools", {}, this.#search, this.#tally,
      button({ label: "+" }, () => this.#zoom(1.5)), button({ label: "−" }, () => this.#zoom(1 / 1.5)),
      button({ icon: "restart", title: "Show the whole figure (0)" }, () => this.steer(() => home)), this.#saveButton));

  #tip;
  /** @type {import("./screen.js").Subject | undefined} */
  #subject;
  /** @type {(() => void) | undefined} */
  #save;
  #camera = home;
  #hovered = none;
  /** The node that was clicked or found. */
  #chosen = none;
  /** @type {number[]} */
  #matches = [];
  /** The names as a search compares them. @type {string[] | undefined} */
  #folded;

  /** @param {import("./tip.js").Tip} tip */
  constructor(tip) {
    this.#tip = tip;
    const { canvas } = this.#screen;
    listenForGestures(canvas, this);
    canvas.addEventListener("pointerleave", () => this.#hover(none));
    const [zoomIn, zoomOut] = this.element.querySelectorAll("button");
    zoomIn.title = zoomIn.ariaLabel = "Zoom in (+, or Ctrl and the wheel)";
    zoomOut.title = zoomOut.ariaLabel = "Zoom out (−)";
  }

  /**
   * The zoom and the chosen node stay if only the colours and sizes have changed.
   * @param {Network} network @param {import("./palette.js").Palette} palette @param {(() => void) | undefined} save @param {AbortSignal} signal
   */
  show(network, palette, save, signal) {
    if (network.key !== this.#subject?.network.key || network.names.length !== this.#subject.network.names.length) {
      this.#camera = home;
      this.#hovered = none;
      this.#folded = undefined;
      this.#forget();
    }
    this.#subject = { network, palette };
    this.#save = save;
    this.#saveButton.hidden = !save;
    const { canvas } = this.#screen;
    canvas.ariaLabel = `A network of ${count(network.names.length, "node")}. The arrow keys pan it, and + and − zoom.`;
    const sizes = new ResizeObserver(([{ contentRect, devicePixelContentBoxSize }]) => {
      // One pixel more or fewer than the screen gives it would blur all of it. Not every browser tells, or tells truly.
      const told = devicePixelContentBoxSize?.[0];
      const pixels = (/** @type {number} */ length, exact = NaN) => (Math.abs(exact - length * devicePixelRatio) < 2 ? exact : Math.round(length * devicePixelRatio));
      this.#screen.resize(pixels(contentRect.width, told?.inlineSize), pixels(contentRect.height, told?.blockSize));
      this.#draw();
    });
    sizes.observe(canvas);
    signal.addEventListener("abort", () => sizes.disconnect());
    this.#draw();
  }

  get #network() {
    return /** @type {import("./screen.js").Subject} */ (this.#subject).network;
  }

  /** @param {MouseEvent} event */
  pointOf(event) {
    const frame = this.#screen.canvas.getBoundingClientRect(), { left, top, right } = this.#network.area;
    const scale = (right - left) / frame.width;
    return [left + scale * (event.clientX - frame.left), top + scale * (event.clientY - frame.top)];
  }

  middle() {
    const { left, top, right, bottom } = this.#network.area;
    return [(left + right) / 2, (top + bottom) / 2];
  }

  /** @param {(camera: Camera) => Camera} change */
  steer(change) {
    this.#camera = change(this.#camera);
    this.#hovered = none;
    this.#draw();
  }

  /** @param {number} factor */
  #zoom(factor) {
    const [x, y] = this.middle();
    this.steer((camera) => camera.zoomed(factor, x, y));
  }

  /** @param {PointerEvent} event */
  hover(event) {
    this.#hover(this.#nodeAt(event));
  }

  /** @param {number} node */
  #hover(node) {
    if (node === this.#hovered) return;
    this.#hovered = node;
    this.#draw();
  }

  /** @param {PointerEvent} event */
  tap(event) {
    const node = this.#nodeAt(event), again = node === this.#chosen;
    this.#forget();
    if (!again) this.#chosen = node;
    this.#draw();
  }

  /** Returns the topmost node under the pointer, or else the nearest within a few points. @param {MouseEvent} event */
  #nodeAt(event) {
    const [x, y] = this.pointOf(event), sight = new Sight(this.#network, this.#camera);
    let nearest = none, least = 4;
    for (const node of this.#network.order) {
      const gap = Math.hypot(sight.x(node) - x, sight.y(node) - y) - sight.radius(node);
      if (!(gap < least) || !sight.shows(node)) continue;
      if (gap <= 0) return node;
      [nearest, least] = [node, gap];
    }
    return nearest;
  }

  /** Lists the nodes whose names hold what was typed: one that is just that, then those that start with it, each by score. */
  #find() {
    const wanted = fold(this.#search.value.trim());
    const names = (this.#folded ??= this.#network.names.map(fold));
    const closeness = (/** @type {number} */ node) => Number(names[node] === wanted) + Number(names[node].startsWith(wanted));
    this.#matches = wanted ? this.#network.order.filter((node) => names[node].includes(wanted)).sort((a, b) => closeness(b) - closeness(a)) : [];
    this.#goToMatch(0);
  }

  /** @param {KeyboardEvent} event */
  #searchKey(event) {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing) return;
    event.preventDefault();
    if (event.key === "Enter") this.#closeIn();
    else this.#goToMatch((this.#matches.indexOf(this.#chosen) + step + this.#matches.length) % this.#matches.length);
  }

  /** @param {number} at */
  #goToMatch(at) {
    this.#chosen = this.#matches[at] ?? none;
    this.#hovered = none;
    const total = this.#matches.length;
    setText(this.#tally, total ? `${at + 1} of ${total.toLocaleString("en")}` : this.#search.value.trim() && "no match");
    if (this.#chosen !== none && !new Sight(this.#network, this.#camera).shows(this.#chosen)) this.#centre(1);
    this.#draw();
  }

  /** Zooms in on the chosen node until about fifty nodes would be in view, were they spread evenly. */
  #closeIn() {
    if (this.#chosen !== none) this.#centre(Math.max(1, Math.sqrt(this.#network.names.length / 50) / this.#camera.zoom));
  }

  /** @param {number} factor by which to zoom in on the chosen node */
  #centre(factor) {
    const [x, y] = this.middle(), nodeX = this.#network.x[this.#chosen], nodeY = this.#network.y[this.#chosen];
    if (!Number.isNaN(nodeX)) this.steer((camera) => camera.moved(x - camera.x(nodeX), y - camera.y(nodeY)).zoomed(factor, x, y));
  }

  #forget() {
    this.#chosen = none;
    this.#matches = [];
    this.#search.value = "";
    setText(this.#tally, "");
  }

  /** Escape first lets go of the chosen node, and then of the keys and the wheel. @param {KeyboardEvent} event */
  #dismiss(event) {
    if (this.#chosen === none && !this.#search.value) return /** @type {HTMLElement} */ (event.target).blur();
    event.preventDefault();
    this.#forget();
    this.#draw();
  }

  #draw() {
    if (!this.#subject) return;
    const network = this.#network, node = this.#hovered === none ? this.#chosen : this.#hovered;
    this.element.classList.toggle("moved", !this.#camera.isHome);
    this.element.classList.toggle("pointing", this.#hovered !== none);
    if (node === none) {
      this.#tip.hide(this);
      return this.#screen.show(this.#subject, this.#camera);
    }
    const { account, neighbours } = describe(network, node);
    this.#screen.show(this.#subject, this.#camera, (painter) => painter.highlight(node, neighbours));
    // The note stands in the corner furthest from the node, where it hides fewest of its neighbours.
    const frame = this.#screen.canvas.getBoundingClientRect(), [x, y] = this.middle();
    this.#tip.show(this, [account], this.#camera.x(network.x[node]) < x ? frame.right + 16 : frame.left - 16, this.#camera.y(network.y[node]) < y ? frame.bottom + 12 : frame.top - 16);
  }
}

/** Ignores case and accents. @param {string} text */
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Returns a node's values and links in words, and its neighbours from the highest score down. @param {Network} network @param {number} node */
function describe(network, node) {
  /** The edge to or from each neighbour. @type {Map<number, number>} */
  const outgoing = new Map(), incoming = network.directed ? new Map() : outgoing;
  for (const edge of network.edgesAt[node]) {
    if (network.from[edge] === node) outgoing.set(network.to[edge], edge);
    else incoming.set(network.from[edge], edge);
  }
  const neighbours = network.order.filter((other) => outgoing.has(other) || incoming.has(other));
  const list = (/** @type {Map<number, number>} */ edges) => {
    const named = neighbours.filter((other) => edges.has(other)).slice(0, 5).map((other) => {
      const weight = network.weight?.values[edges.get(other) ?? none];
      return network.names[other] + (weight ? ` (${weight})` : "");
    });
    return named.join(", ") + (edges.size > named.length ? ", …" : "");
  };
  const rows = network.fields.map(({ name, values }) => [name, values[node] || "none"]);
  if (network.directed) rows.push([`to ${count(outgoing.size, "node")}`, list(outgoing)], [`from ${count(incoming.size, "node")}`, list(incoming)]);
  else rows.push([count(outgoing.size, "neighbour"), list(outgoing)]);
  if (Number.isNaN(network.x[node])) rows.push(["", "It has no coordinates, and is not drawn."]);
  return { account: { title: network.names[node], rows }, neighbours };
}
