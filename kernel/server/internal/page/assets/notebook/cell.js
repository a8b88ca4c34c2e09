// One cell on the page.

import { Editor } from "../editor/editor.js";
import { base64 } from "../files/actions.js";
import { randomID } from "../lib/api.js";
import { fill, h, setText } from "../lib/dom.js";
import { Outputs } from "./outputs.js";
import { insert, render } from "./rich.js";
import { isEarlier, isEdited, lastRun, noteEdit } from "./runs.js";

/** @typedef {import("./model.js").Cell} Cell */
/** @typedef {import("./runner.js").Job} Job */

/**
 * What a cell needs of the page around it.
 * @typedef {object} Host
 * @property {import("./model.js").Notebook} notebook
 * @property {import("./runner.js").Runner} runner
 * @property {import("../editor/assist.js").Assist} assist
 * @property {import("./widgets.js").Widgets} widgets
 * @property {import("./sources.js").Sources} sources
 * @property {() => string} dir
 */

/** By the cell's id, since a cell gets a new view when it is formatted with others, changes its type or is undeleted. @type {Map<string, import("../editor/history.js").History>} */
const histories = new Map();

export class CellView {
  /** A Markdown cell has none until it is edited. @type {Editor | undefined} */
  editor;

  #host;
  #body = h("div.body");
  #prompt = h("span");
  #tags = h("span.tags");
  #stale = h("span.stale-mark", { hidden: true });
  #time = h("span.time");
  #prose = h("div.wb-prose.rendered");
  #outputs;
  #unfold = h("button.unfold", { type: "button", tabindex: -1, onclick: () => this.toggleOutputs() }, "Show the output");
  /** The source that #prose shows. @type {string | undefined} */
  #rendered;
  /** @type {{question: unknown, form: HTMLElement} | undefined} */
  #asking;

  /** @param {Cell} cell @param {Host} host */
  constructor(cell, host) {
    this.cell = cell;
    this.type = cell.cell_type;
    this.#host = host;
    this.#outputs = new Outputs(host);
    const run = this.type === "code" &&
      h("button.prompt", { type: "button", tabindex: -1, title: "Run this cell", onclick: () => host.runner.run([cell]) }, this.#prompt);
    this.element = h("section.cell", { tabindex: -1, role: "group", "aria-label": `${this.type} cell`, "data-type": this.type, "data-id": cell.id },
      h("div.gutter", {}, run), this.#body);
    if (this.type === "markdown") {
      this.#body.append(this.#prose);
      this.#prose.addEventListener("dblclick", () => this.edit());
    } else {
      this.#createEditor();
    }
    this.#body.append(h("div.status", {}, this.#tags, this.#stale, this.#time));
    if (this.type === "code") this.#body.append(this.#outputs.element, this.#unfold);
    // Until the browser has laid a cell out, it goes by this guess of its height.
    this.element.style.containIntrinsicHeight = `auto ${cell.source.split("\n").length * 20 + 24 + (cell.outputs?.length ? 60 : 0)}px`;
  }

  #createEditor() {
    const editor = new Editor(this.cell.source, { go: this.type === "code", label: `${this.type} cell`, history: histories.get(this.cell.id) });
    histories.set(this.cell.id, editor.history);
    editor.input.tabIndex = -1;
    editor.onChange = () => {
      const before = this.cell.source;
      this.cell.source = editor.text;
      noteEdit(this.cell, before);
      this.#host.notebook.changed(this.cell);
    };
    if (this.type === "code") this.#host.assist.attach(editor);
    if (this.type === "markdown") editor.input.addEventListener("paste", (event) => this.#pasteImage(event, editor));
    this.#body.prepend(editor.element);
    return (this.editor = editor);
  }

  /** Puts the caret in the cell's text. @param {number} [at] */
  edit(at) {
    const editor = this.editor ?? this.#createEditor();
    this.element.classList.add("open");
    editor.focus(at);
  }

  /** Shows a Markdown cell as it reads. */
  close() {
    this.element.classList.remove("open");
    return this.update();
  }

  /** Lets go of all that the outputs listen to, once the cell has left the page. */
  discard() {
    this.#outputs.close();
  }

  toggleOutputs() {
    if (this.type !== "code") return;
    if (this.cell.metadata.collapsed) delete this.cell.metadata.collapsed;
    else this.cell.metadata.collapsed = true;
    this.#host.notebook.changed(this.cell);
  }

  /** Shows the cell's text and outputs as they are now. Resolves once the server has rendered them. */
  async update() {
    const { cell } = this;
    if (this.editor) {
      this.editor.text = cell.source;
      this.editor.faults = (!isEdited(cell) && lastRun(cell)?.faults) || [];
    }
    setText(this.#tags, Array.isArray(cell.metadata.tags) ? cell.metadata.tags.join(" · ") : "");
    this.element.classList.toggle("folded", Boolean(cell.metadata.collapsed && cell.outputs?.length));
    if (this.type === "code") await this.#outputs.show(cell.outputs ?? [], this.#host.runner.isRunning(cell));
    if (this.type === "markdown" && !this.element.classList.contains("open")) await this.#renderProse();
  }

  async #renderProse() {
    const { source, attachments } = this.cell;
    if (source === this.#rendered) return;
    this.#rendered = source;
    const dir = this.#host.dir();
    const html = await render({ type: "text/markdown", source, dir, attachments }).catch(() => undefined);
    if (source !== this.#rendered) return;
    if (html === undefined) {
      this.#rendered = undefined; // to try again when the server is back
      fill(this.#prose, h("pre", {}, source));
    } else if (html.trim()) {
      insert(this.#prose, html, dir);
    } else {
      fill(this.#prose, h("p.hint", {}, "An empty text cell. Double-click it, or press Enter, to write."));
    }
  }

  /** Shows how a code cell stands with the kernel. @param {Job | undefined} job @param {string | undefined} stale why it is stale */
  showState(job, stale) {
    const { cell } = this;
    const run = lastRun(cell);
    let state = cell.execution_count == null ? "new" : "ran";
    if (job) state = job.run ? "running" : "queued";
    else if (stale) state = "stale";
    else if (isEarlier(cell, this.#host.runner.life)) state = "earlier";
    if (this.element.dataset.state !== state) {
      this.element.dataset.state = state;
      this.#prompt.parentElement?.setAttribute("title", state === "earlier" ? "Run this cell. Its results are from an earlier kernel." : "Run this cell");
    }
    this.element.classList.toggle("earlier", isEarlier(cell, this.#host.runner.life));
    setText(this.#prompt, `[${job ? "*" : (cell.execution_count ?? " ")}]`);
    setText(this.#stale, state === "stale" ? `Stale: ${stale}` : "");
    if (this.#stale.hidden !== (state !== "stale")) this.#stale.hidden = state !== "stale";
    if (job) setText(this.#time, job.began ? duration(Math.max(Math.floor((Date.now() - job.began) / 1000), 0), "running") : "queued");
    else setText(this.#time, typeof run?.seconds === "number" ? duration(run.seconds, "< 1 ms") : "");
    this.#showQuestion(job);
  }

  /** @param {Job | undefined} job */
  #showQuestion(job) {
    if (job?.question === this.#asking?.question) return;
    if (this.#asking?.form.contains(document.activeElement)) this.element.focus({ preventScroll: true });
    this.#asking?.form.remove();
    this.#asking = undefined;
    if (!job?.question) return;
    const { prompt, password } = job.question.content;
    const input = h("input", { type: password ? "password" : "text", autocomplete: "off", spellcheck: "false" });
    const form = h("form.question", {
      onsubmit: (event) => {
        event.preventDefault();
        this.#host.runner.answer(job, input.value);
      },
    }, h("label", {}, h("span", {}, prompt || "Input:"), input));
    this.#asking = { question: job.question, form };
    this.#body.append(form);
    // The rest of a line that is being typed elsewhere must not become the answer.
    const typing = document.activeElement;
    if (!(typing instanceof HTMLTextAreaElement && typing.value && !this.element.contains(typing))) input.focus();
  }

  /** Keeps a pasted picture in the cell, as Jupyter does. @param {ClipboardEvent} event @param {Editor} editor */
  async #pasteImage(event, editor) {
    const file = event.clipboardData?.files[0];
    if (!file || !/^image\/(png|jpeg|gif|webp)$/.test(file.type) || event.clipboardData?.getData("text/plain")) return;
    event.preventDefault();
    const name = `${randomID().slice(0, 8)}.${file.type.slice("image/".length)}`;
    this.cell.attachments = { ...this.cell.attachments, [name]: { [file.type]: await base64(file) } };
    editor.apply({ from: editor.state.start, to: editor.state.end, insert: `![](attachment:${name})` });
  }
}

/** @param {number} seconds @param {string} none what to call no time at all */
function duration(seconds, none) {
  if (!seconds) return none;
  if (seconds < 1) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 60) return `${Number(seconds.toFixed(1))} s`;
  return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
}
