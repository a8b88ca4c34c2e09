// The outputs that the page draws from their data: charts that show a point's values, and networks that move.
// The figure is still its SVG, as an image in which no script can run. Only networks are drawn over it.

import { arrange, download, h } from "../lib/dom.js";
import { isDark, onTheme } from "../lib/theme.js";
import { readFigure } from "./data.js";
import { marksAt } from "./marks.js";
import { NetworkView } from "./network.js";
import { paletteFor, recolor } from "./palette.js";
import { Tip } from "./tip.js";

/** @typedef {import("./data.js").Figure} Figure */

/** @type {WeakMap<Element, FigureView>} */
const views = new WeakMap();

/** By MIME type. @type {Record<string, import("../notebook/outputs.js").Viewer>} */
export const viewers = {
  async "application/vnd.walkbook.figure+json"(data, { bundle, previous, signal }) {
    const figure = readFigure(data);
    const svg = figure?.backdrop ?? bundle["image/svg+xml"];
    if (!figure || figure.foreign || typeof svg !== "string") return undefined;
    // The view of a slider's last frame goes on, with its zoom, its search and any drag under way.
    const view = (previous && views.get(previous)) ?? new FigureView();
    views.set(view.element, view);
    const show = () => view.show(figure, svg, bundle, signal);
    onTheme(show, signal);
    await show();
    return view.element;
  },
};

class FigureView {
  element = h("div.figure", { onpointermove: (event) => this.#point(event), onpointerdown: (event) => this.#point(event), onpointerleave: () => this.#leave() });
  #tip = new Tip(this.element);
  #ring = h("div.figure-ring", { hidden: true });
  /** @type {NetworkView[]} */
  #networks = [];
  /** @type {Figure | undefined} */
  #figure;

  /** @param {Figure} figure @param {string} svg @param {Record<string, any>} bundle @param {AbortSignal} signal */
  async show(figure, svg, bundle, signal) {
    const dark = isDark();
    const palette = paletteFor(dark, svg.includes("<image"));
    const src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(recolor(svg, palette).replace(/\p{Cs}/gu, "\ufffd"))}`;
    const image = h("img.wb-figure", { src, alt: String(bundle["text/plain"] ?? "") });
    await new Promise((resolve) => (image.onload = image.onerror = resolve));
    if (signal.aborted || dark !== isDark()) return;

    this.#figure = figure;
    this.#leave();
    this.element.style.width = `${figure.width}pt`;
    this.#networks = figure.networks.map((_, i) => this.#networks[i] ?? new NetworkView(this.#tip));
    this.element.querySelector(":scope > img")?.replaceWith(image); // in place, so that a network beside it keeps the focus
    arrange(this.element, [image, ...this.#networks.map((view) => view.element), this.#ring, this.#tip.element]);
    const still = bundle["image/svg+xml"];
    const save = typeof still === "string" ? () => download("figure.svg", still, "image/svg+xml") : undefined;
    for (const [i, view] of this.#networks.entries()) {
      const { area } = figure.networks[i];
      place(view.element, area, figure);
      // The tools stand under the notes, which may be warnings. A margin's percentage is of the width.
      view.element.style.setProperty("--notes", `${(100 * (figure.height - 8 - area.bottom)) / (area.right - area.left)}%`);
      view.show(figure.networks[i], palette, save, signal);
    }
  }

  /** @param {PointerEvent} event */
  #point(event) {
    const figure = this.#figure;
    if (!figure || !(event.target instanceof HTMLImageElement)) return;
    const frame = this.element.getBoundingClientRect(), scale = frame.width / figure.width;
    const found = marksAt(figure.marks, (event.clientX - frame.left) / scale, (event.clientY - frame.top) / scale);
    if (!found) return this.#leave();
    const { left, top, right, bottom } = found.box, isPoint = left === right && top === bottom;
    const reach = isPoint ? 4.5 : 0;
    place(this.#ring, { left: left - reach, top: top - reach, right: right + reach, bottom: bottom + reach }, figure);
    this.#ring.classList.toggle("round", isPoint);
    this.#ring.hidden = false;
    this.#tip.show(this, found.accounts, event.clientX, event.clientY);
  }

  #leave() {
    this.#ring.hidden = true;
    this.#tip.hide(this);
  }
}

/** Lays an element over a part of the figure, at whatever size that is shown. @param {HTMLElement} element @param {import("./data.js").Box} box @param {Figure} figure */
function place(element, box, { width, height }) {
  Object.assign(element.style, {
    left: `${(100 * box.left) / width}%`, width: `${(100 * (box.right - box.left)) / width}%`,
    top: `${(100 * box.top) / height}%`, height: `${(100 * (box.bottom - box.top)) / height}%`,
  });
}
