// Showing a cell's outputs, each in the best form that it has.

import { arrange, fill, h } from "../lib/dom.js";
import { insert, render } from "./rich.js";
import { terminal } from "./terminal.js";

/** @typedef {import("./model.js").Output} Output */

const imageTypes = ["image/svg+xml", "image/png", "image/jpeg", "image/gif", "image/webp"];

export class Outputs {
  element = h("div.outputs");
  /** @type {Map<Output, OutputView>} */
  #views = new Map();

  /**
   * Resolves once the server has rendered them.
   * @param {Output[]} outputs @param {string} dir the notebook's folder @param {boolean} running whether more may come
   */
  async show(outputs, dir, running) {
    // A new output takes over the view at its place, so a frame of an animation stays until the next is ready.
    const kept = new Set(outputs);
    const spare = [...this.#views].map(([output, view]) => (kept.has(output) ? undefined : view));
    // Old outputs leave their room to the new ones, so that the page does not jump while a cell runs again.
    if (spare.some(Boolean) && this.element.checkVisibility({ contentVisibilityAuto: true })) {
      this.element.style.minHeight = `${this.element.offsetHeight}px`;
    }
    this.#views = new Map(outputs.map((output, i) => [output, this.#views.get(output) ?? spare[i] ?? new OutputView()]));
    arrange(this.element, [...this.#views.values()].map((view) => view.element));
    const views = this.#views;
    await Promise.all([...views].map(([output, view]) => view.show(output, dir)));
    if (!running && views === this.#views) this.element.style.minHeight = "";
  }
}

class OutputView {
  element = h("div", { hidden: true });
  /** The text or the bundle that is shown, or on its way. @type {unknown} */
  #content;
  #drawn = Promise.resolve();
  #whole = false;

  /** @param {Output} output @param {string} dir */
  show(output, dir) {
    const content = output.data ?? (output.output_type === "stream" ? `${output.name} ${output.text}` : output);
    if (content !== this.#content) {
      this.#content = content;
      this.#drawn = this.#draw(output, dir);
    }
    return this.#drawn;
  }

  /** @param {Output} output @param {string} dir */
  async #draw(output, dir) {
    const content = this.#content;
    if (output.output_type === "stream") return this.#text(output.text ?? "", output.name === "stderr" ? "wb-stderr" : "");
    if (output.output_type === "error") return this.#text(output.traceback?.join("\n") || `${output.ename}: ${output.evalue}`, "wb-error");

    const data = output.data ?? {};
    const plain = String(data["text/plain"] ?? "");
    for (const type of ["text/html", ...imageTypes, "text/markdown", "text/latex"]) {
      if (typeof data[type] !== "string") continue;
      if (imageTypes.includes(type)) return this.#image(type, data[type], plain, output.metadata?.[type]?.width);
      const html = await render({ type, source: data[type], dir }).catch(() => undefined);
      if (content !== this.#content) return;
      if (html === undefined) {
        this.#content = undefined; // to try again when the server is back
        break;
      }
      if (!html.trim()) continue; // it was only a script
      this.#become("wb-prose");
      return insert(this.element, html, dir);
    }
    this.#text(plain, "");
  }

  /** @param {string} kind */
  #become(kind) {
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

  /** An SVG is shown as an image too, where its scripts cannot run. @param {string} type @param {string} content @param {string} alt @param {unknown} width */
  async #image(type, content, alt, width) {
    const src = type === "image/svg+xml" ? `data:${type};charset=utf-8,${encodeURIComponent(content.replace(/\p{Cs}/gu, "\ufffd"))}` : `data:${type};base64,${content}`;
    const image = h("img.wb-figure", { src, alt, width: typeof width === "number" && width });
    const shown = this.#content;
    await new Promise((resolve) => (image.onload = image.onerror = resolve));
    if (shown !== this.#content) return;
    this.#become("");
    fill(this.element, image);
  }
}
