// Showing a cell's outputs, each in the best form that it has.

import { viewers } from "../figures/figures.js";
import { arrange, fill, h } from "../lib/dom.js";
import { controlsOf, drawControls } from "./controls.js";
import { insert, render } from "./rich.js";
import { Table } from "./table.js";
import { terminal } from "./terminal.js";
import { modelOf, widgetType } from "./widgets.js";

/** @typedef {import("./model.js").Output} Output */
/** @typedef {import("./widgets.js").Model} Model */
/** @typedef {Pick<import("./cell.js").Host, "dir" | "widgets" | "sources">} Host */

/**
 * Draws an output from the data under one MIME type. If it returns nothing or throws, a still form is shown.
 * Its element joins the page after it returns, and the one before stays until then.
 * @callback Viewer
 * @param {any} data
 * @param {ViewerContext} context
 * @returns {HTMLElement | undefined | Promise<HTMLElement | undefined>}
 *
 * @typedef {object} ViewerContext
 * @property {Record<string, any>} bundle all the forms of the output
 * @property {Element | undefined} previous what this viewer drew for the output that this one replaces; it may be returned again
 * @property {AbortSignal} signal aborts when the output is replaced or removed
 */

const imageTypes = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"];

export class Outputs {
  element = h("div.outputs");
  /** @type {Map<Output, OutputView>} */
  #views = new Map();
  #host;
  #areFrames;

  /** @param {Host} host @param {boolean} areFrames whether each set of outputs is the last one drawn again, as a control moves */
  constructor(host, areFrames = false) {
    this.#host = host;
    this.#areFrames = areFrames;
  }

  close() {
    for (const view of this.#views.values()) view.close();
  }

  /** Resolves once the server has rendered them. @param {Output[]} outputs @param {boolean} running whether more may come */
  async show(outputs, running) {
    // A new output takes over the view at its place, so a frame of an animation stays until the next is ready.
    const kept = new Set(outputs);
    const spare = [...this.#views].map(([output, view]) => (kept.has(output) ? undefined : view));
    // Old outputs leave their room to the new ones, so that the page does not jump while a cell runs again.
    if (spare.some(Boolean) && this.element.checkVisibility({ contentVisibilityAuto: true })) {
      this.element.style.minHeight = `${this.element.offsetHeight}px`;
    }
    this.#views = new Map(outputs.map((output, i) => [output, this.#views.get(output) ?? spare[i] ?? new OutputView(this.#host, this.#areFrames)]));
    const inUse = new Set(this.#views.values());
    for (const view of spare) if (view && !inUse.has(view)) view.close();
    arrange(this.element, [...this.#views.values()].map((view) => view.element));
    const views = this.#views;
    await Promise.all([...views].map(([output, view]) => view.show(output)));
    if (!running && views === this.#views) this.element.style.minHeight = "";
  }
}

class OutputView {
  element = h("div", { hidden: true });
  /** The text, the bundle or the widget that is shown, or on its way. @type {unknown} */
  #content;
  #drawn = Promise.resolve();
  #whole = false;
  /** Ends the drawing of the present content. */
  #drawing = new AbortController();
  /** The MIME type whose viewer drew what is shown, if one did. */
  #viewed = "";
  /** @type {Table | undefined} */
  #table;
  #host;
  #isFrame;

  /** @param {Host} host @param {boolean} isFrame */
  constructor(host, isFrame) {
    this.#host = host;
    this.#isFrame = isFrame;
  }

  close() {
    this.#drawing.abort();
  }

  /** @param {Output} output */
  show(output) {
    const model = this.#modelFor(output);
    const content = model ?? output.data ?? (output.output_type === "stream" ? `${output.name} ${output.text}` : output);
    if (content !== this.#content) {
      this.#content = content;
      this.#drawing.abort();
      this.#drawing = new AbortController();
      this.#drawn = model ? this.#widget(model, this.#drawing.signal) : this.#draw(output, this.#drawing.signal);
    }
    return this.#drawn;
  }

  /** Returns the widget that an output shows, once the page has all of it. Until then the still form stands in. @param {Output} output */
  #modelFor(output) {
    const { widgets } = this.#host;
    const model = widgets.get(modelOf(output));
    return model && controlsOf(model, widgets).every(Boolean) ? model : undefined;
  }

  /** A widget is a box of controls, or the outputs that follow them. @param {Model} model @param {AbortSignal} signal */
  async #widget(model, signal) {
    if (model.known._model_name !== "OutputModel") {
      this.#become("");
      fill(this.element, drawControls(model, this.#host.widgets, signal));
      return;
    }
    const outputs = new Outputs(this.#host, true);
    signal.addEventListener("abort", () => outputs.close());
    // Frames may come faster than they are drawn. If each one cut the last one short, none would show.
    let drawing = Promise.resolve();
    const update = () => (drawing = drawing.then(() => (signal.aborted ? undefined : outputs.show(model.known.outputs ?? [], false))));
    model.addEventListener("change", update, { signal });
    await update();
    if (signal.aborted) return;
    this.#become("");
    this.element.className = "live";
    fill(this.element, outputs.element);
  }

  /** @param {Output} output @param {AbortSignal} signal */
  async #draw(output, signal) {
    const dir = this.#host.dir();
    if (output.output_type === "stream") return this.#text(output.text ?? "", output.name === "stderr" ? "wb-stderr" : "");
    if (output.output_type === "error") return this.#text(output.traceback?.join("\n") || `${output.ename}: ${output.evalue}`, "wb-error");

    const data = output.data ?? {};
    const viewed = Object.keys(viewers).find((type) => type in data);
    // A widget's still form has the values of its controls beside the picture, so a viewer gets only the picture.
    const isStill = widgetType in data;
    if (viewed && !isStill && (await this.#view(viewed, data, signal))) return;
    for (const type of ["text/html", ...imageTypes, "text/markdown", "text/latex"]) {
      if (typeof data[type] !== "string") continue;
      if (imageTypes.includes(type)) return this.#image(output, signal);
      const html = await render({ type, source: data[type], dir }).catch(() => undefined);
      if (signal.aborted) return;
      if (html === undefined) {
        this.#content = undefined; // to try again when the server is back
        break;
      }
      if (!html.trim()) continue; // it was only a script
      await this.#prose(html, output.metadata?.walkbook?.source, signal);
      if (viewed && isStill && !signal.aborted) await this.#viewPicture(viewed, data, signal);
      return;
    }
    if (isStill && !data["text/plain"]) {
      this.#become("");
      return fill(this.element, h("p.hint", {}, "Run this cell to use its controls."));
    }
    this.#text(String(data["text/plain"] ?? ""), "");
  }

  /** @param {string} html from render @param {unknown} source names the value in the kernel, if the HTML is a table of it @param {AbortSignal} signal */
  async #prose(html, source, signal) {
    const prose = h("div");
    insert(prose, html, this.#host.dir());
    const element = typeof source === "string" && prose.querySelector("table:has(> thead + tbody)");
    const table = element instanceof HTMLTableElement ? new Table(element, (question) => this.#host.sources.ask(String(source), question)) : undefined;
    if (table && this.#table && this.#isFrame) await table.takeOver(this.#table);
    if (signal.aborted) return;
    this.#table = table;
    this.#become("wb-prose");
    fill(this.element, ...prose.childNodes);
  }

  /** Hands an output to a viewer, and reports whether that settles it. @param {string} type @param {Record<string, any>} data @param {AbortSignal} signal */
  async #view(type, data, signal) {
    const previous = (this.#viewed === type && this.element.firstElementChild) || undefined;
    const drawn = await tryViewer(type, data, previous, signal);
    if (signal.aborted) return true;
    if (!drawn) return false;
    this.#become("", type);
    if (drawn !== previous) fill(this.element, drawn);
    return true;
  }

  /** Has a viewer draw the SVG picture in the HTML on show. @param {string} type @param {Record<string, any>} data @param {AbortSignal} signal */
  async #viewPicture(type, data, signal) {
    const image = this.element.querySelector("img[src^='data:image/svg+xml;base64,']");
    if (!(image instanceof HTMLImageElement)) return;
    const svg = new TextDecoder().decode(Uint8Array.from(atob(image.src.split(",")[1]), (byte) => byte.charCodeAt(0)));
    const drawn = await tryViewer(type, { [type]: data[type], "image/svg+xml": svg, "text/plain": image.alt }, undefined, signal);
    if (drawn && !signal.aborted) image.replaceWith(drawn);
  }

  /** @param {string} kind */
  #become(kind, viewed = "") {
    this.#viewed = viewed;
    this.element.className = `wb-output ${kind}`;
    this.element.hidden = false;
  }

  /** @param {string} text @param {string} kind */
  #text(text, kind) {
    const old = this.element.querySelector(":scope > pre.long");
    const following = old && old.scrollTop > 0 && old.scrollTop + old.clientHeight > old.scrollHeight - 30;
    const showAll = () => {
      this.#whole = true;
      this.#text(text, kind);
    };
    const pre = old ?? h("pre");
    fill(pre, ...terminal(text, this.#whole ? undefined : showAll));
    const long = text.length > 6000 || text.split("\n", 62).length > 61;
    const grown = long && !old && !this.element.hidden;
    pre.classList.toggle("long", long);
    this.#become(kind);
    this.element.hidden = !text;
    if (!old) fill(this.element, pre);
    if (following || grown) pre.scrollTop = pre.scrollHeight;
  }

  /** @param {Output} output @param {AbortSignal} signal */
  async #image(output, signal) {
    const image = await picture(output);
    if (signal.aborted) return;
    this.#become("");
    fill(this.element, image);
  }
}

/** @param {string} type @param {Record<string, any>} bundle @param {Element | undefined} previous @param {AbortSignal} signal */
async function tryViewer(type, bundle, previous, signal) {
  try {
    return await viewers[type](bundle[type], { bundle, previous, signal });
  } catch (error) {
    console.warn(`Cannot draw ${type}:`, error); // a file may hold anything under that type
    return undefined;
  }
}

/** Loads an output's best picture. An SVG is shown as an image too, where its scripts cannot run. @param {Output} output */
async function picture({ data = {}, metadata }) {
  const type = imageTypes.find((type) => typeof data[type] === "string");
  if (!type) return undefined;
  const content = data[type];
  const src = type === "image/svg+xml" ? `data:${type};charset=utf-8,${encodeURIComponent(content.replace(/\p{Cs}/gu, "\ufffd"))}` : `data:${type};base64,${content}`;
  const width = metadata?.[type]?.width;
  const image = h("img.wb-figure", { src, alt: String(data["text/plain"] ?? ""), width: typeof width === "number" && width });
  await new Promise((resolve) => (image.onload = image.onerror = resolve));
  return image;
}
