// Keeping a canvas up to date without holding up the page. A small network is drawn at once. A large one is drawn
// out of sight, a little in each frame; until that is done, the last picture of it is moved and stretched.

import { h } from "../lib/dom.js";
import { Painter } from "./painter.js";

/**
 * @typedef {import("./camera.js").Camera} Camera
 * @typedef {{network: import("./data.js").Network, palette: import("./palette.js").Palette}} Subject
 * @typedef {{canvas: HTMLCanvasElement, camera: Camera, subject: Subject}} Picture
 */

/** Up to so many nodes and edges are drawn at once. */
const few = 1500;
/** Milliseconds of drawing in each frame, and of stillness before it starts. */
const slice = 9, stillness = 90;

export class Screen {
  canvas = h("canvas", { tabindex: 0, role: "img" });
  #context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  /** What should be shown. @type {{subject: Subject, camera: Camera, over?: (painter: Painter) => void} | undefined} */
  #wanted;
  /** The last picture that was finished, and the last of the whole network, which fills in around it. @type {Picture | undefined} */
  #latest;
  /** @type {Picture | undefined} */
  #whole;
  /** @type {{picture: Picture, steps: Generator<void>} | undefined} */
  #job;
  #movedAt = -Infinity;
  #frame = 0;
  #shown = false;

  /** @param {Subject} subject @param {Camera} camera @param {(painter: Painter) => void} [over] draws over the dimmed network */
  show(subject, camera, over) {
    if (this.#wanted && camera !== this.#wanted.camera) this.#movedAt = performance.now();
    if (subject.network.key !== this.#wanted?.subject.network.key) this.#latest = this.#whole = undefined;
    this.#wanted = { subject, camera, over };
    this.#shown = false;
    this.#frame ||= requestAnimationFrame(() => this.#update());
  }

  /** @param {number} width in the device's pixels @param {number} height */
  resize(width, height) {
    if (width === this.canvas.width && height === this.canvas.height) return;
    Object.assign(this.canvas, { width, height });
    this.#shown = false;
    this.#update(); // at once, since that cleared it
  }

  #update() {
    cancelAnimationFrame(this.#frame);
    this.#frame = 0;
    if (!this.#wanted || !this.canvas.isConnected || !this.canvas.width || !this.canvas.height) return;
    if (!this.#isCurrent(this.#latest)) this.#work(this.#wanted);
    if (!this.#shown) this.#compose(this.#wanted);
    const busy = !this.#isCurrent(this.#latest);
    this.canvas.ariaBusy = String(busy);
    if (busy) this.#frame = requestAnimationFrame(() => this.#update());
  }

  /** @param {Picture | undefined} picture */
  #isCurrent(picture) {
    return picture?.subject === this.#wanted?.subject && picture?.camera === this.#wanted?.camera && picture?.canvas.width === this.canvas.width;
  }

  /** @param {{subject: Subject, camera: Camera}} wanted */
  #work({ subject, camera }) {
    const { network, palette } = subject, start = performance.now();
    const atOnce = network.names.length + network.from.length <= few;
    if (!atOnce && this.#latest && start - this.#movedAt < stillness) return;
    if (!this.#job || !this.#isCurrent(this.#job.picture)) {
      const canvas = h("canvas", { width: this.canvas.width, height: this.canvas.height });
      const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { willReadFrequently: true }));
      this.#job = { picture: { canvas, camera, subject }, steps: new Painter(context, network, camera, palette).all() };
    }
    const { picture, steps } = this.#job;
    while (!steps.next().done) {
      if (atOnce) continue;
      picture.canvas.getContext("2d")?.getImageData(0, 0, 1, 1); // a canvas puts off its work until it is read
      if (performance.now() - start > slice) return;
    }
    this.#job = undefined;
    this.#latest = picture;
    if (camera.isHome) this.#whole = picture;
    this.#shown = false;
  }

  /** @param {{subject: Subject, camera: Camera, over?: (painter: Painter) => void}} wanted */
  #compose({ subject: { network, palette }, camera, over }) {
    const context = this.#context, { left, top, right, bottom } = network.area;
    const painter = new Painter(context, network, camera, palette);
    context.clearRect(left, top, right - left + 1, bottom - top + 1);
    context.globalAlpha = over ? 0.25 : 1;
    for (const picture of new Set([this.#isCurrent(this.#latest) ? undefined : this.#whole, this.#latest])) {
      if (!picture) continue;
      const { canvas, camera: then } = picture, stretch = camera.zoom / then.zoom;
      const x = camera.x((left - then.dx) / then.zoom), y = camera.y((top - then.dy) / then.zoom);
      const width = stretch * (right - left), height = (width * canvas.height) / canvas.width;
      context.clearRect(x, y, width, height);
      context.drawImage(canvas, x, y, width, height);
    }
    context.globalAlpha = 1;
    over?.(painter);
    this.#shown = true;
  }
}
