// Completion and signature help, from the kernel. One list and one tip serve all editors.

import { fill, h } from "../lib/dom.js";
import { keyName } from "../lib/keys.js";
import { literalAt } from "./brackets.js";
import { beforeCaret, greekLetter } from "./edits.js";

/** @typedef {import("./editor.js").Editor} Editor */
/** @typedef {{text: string, type?: string, signature?: string}} Match */
/** @typedef {{ready: boolean, ask: (type: string, content: object) => Promise<any>}} Source answers with a reply's content, or undefined */

export class Assist {
  #list = h("ul.completions", { role: "listbox", id: "completions", "aria-label": "Completions", hidden: true, onmousedown: keepFocus });
  #tip = h("div.tip", { role: "tooltip", hidden: true, onmousedown: keepFocus });
  /** The completion on offer, for the word that begins at `from`. @type {{editor: Editor, from: number, all: Match[]} | undefined} */
  #offer;
  /** @type {Match[]} */
  #shown = [];
  #chosen = 0;
  /** These count the questions, so that a late answer to an old one is dropped. */
  #asked = { complete: 0, inspect: 0 };
  #kernel;

  /** @param {Source} kernel */
  constructor(kernel) {
    this.#kernel = kernel;
    document.body.append(this.#list, this.#tip);
  }

  /** @param {Editor} editor */
  attach(editor) {
    editor.input.addEventListener("keydown", (event) => {
      if (event.isComposing || !this.#press(editor, keyName(event))) return;
      event.preventDefault();
      event.stopPropagation();
    });
    editor.onTyped = (typed) => this.#typed(editor, typed);
    editor.input.addEventListener("blur", () => this.close());
    editor.input.addEventListener("mousedown", () => this.close());
  }

  close() {
    this.#closeList();
    this.#closeTip();
  }

  #closeList() {
    this.#asked.complete++;
    this.#offer?.editor.input.removeAttribute("aria-activedescendant");
    this.#offer = undefined;
    this.#list.hidden = true;
  }

  #closeTip() {
    this.#asked.inspect++;
    this.#tip.hidden = true;
  }

  /** Reports whether it used the key. @param {Editor} editor @param {string} key */
  #press(editor, key) {
    if (this.#offer) {
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 }[key];
      if (step) this.#choose(this.#chosen + step);
      else if (key === "Enter" || key === "Tab") this.#accept(this.#shown[this.#chosen]);
      else if (key === "Escape") this.#closeList();
      if (step || ["Enter", "Tab", "Escape"].includes(key)) return true;
    }
    const tipShown = !this.#tip.hidden;
    if (/Arrow|Home|End$|Page|Enter|Escape|\+[YZ]$/.test(key)) this.close();
    if (key === "Escape") return tipShown;
    const { state } = editor;
    const line = beforeCaret(state);
    const hasStart = /[\p{L}\p{N}_.]$/u.test(line) || literalAt(state)?.quote === '"';
    if (key === "Mod+ " || (key === "Tab" && state.start === state.end && hasStart && !greekLetter(state))) {
      this.#complete(editor, true);
      return true;
    }
    if (key === "Shift+Tab" && line.trim() && !state.text.slice(state.start, state.end).includes("\n")) {
      this.#inspect(editor, true);
      return true;
    }
    return false;
  }

  /** @param {Editor} editor @param {string} typed */
  #typed(editor, typed) {
    const wasOffering = Boolean(this.#offer);
    if (wasOffering) this.#narrow();
    const line = beforeCaret(editor.state);
    const literal = literalAt(editor.state);
    if (typed === ")" || !line.includes("(")) this.#closeTip();
    if (!this.#kernel.ready) return;
    if (literal) {
      // The kernel sends only the first of a large graph's names, so each letter asks again.
      const begins = typed === '"' && literal.start === editor.state.start - 1;
      if (literal.quote === '"' && (begins || wasOffering)) this.#complete(editor, false);
      return;
    }
    if (typed === "." && /([\p{L}_][\p{L}\p{N}_]*|[)\]])\.$/u.test(line)) this.#complete(editor, false);
    if (typed === "(" || (typed === "," && line.includes("("))) this.#inspect(editor, false);
  }

  /** Asks about the caret's place. Jupyter counts in code points. @param {Editor} editor @param {"complete" | "inspect"} what */
  async #ask(editor, what) {
    const { text, start } = editor.state;
    const before = text.slice(0, start);
    const turn = ++this.#asked[what];
    const reply = await this.#kernel.ask(`${what}_request`, { code: text, cursor_pos: [...before].length, detail_level: 0 });
    const current = turn === this.#asked[what] && editor.text.startsWith(before) && document.activeElement === editor.input;
    return current && reply?.status === "ok" ? reply : undefined;
  }

  /** @param {Editor} editor @param {boolean} asked whether the user asked, and did not just type a dot or a quote */
  async #complete(editor, asked) {
    const { text } = editor;
    const reply = await this.#ask(editor, "complete");
    if (!reply) return;
    const from = [...text].slice(0, reply.cursor_start).join("").length;
    const all = reply.metadata?._jupyter_types_experimental ?? reply.matches.map((/** @type {string} */ text) => ({ text }));
    this.#offer = { editor, from, all };
    this.#narrow();
    if (asked && this.#shown.length === 1 && editor.text === text) this.#accept(this.#shown[0]);
  }

  /** Shows the matches that fit what has been typed since the offer. */
  #narrow() {
    if (!this.#offer) return;
    const { editor, from, all } = this.#offer;
    const word = editor.text.slice(from, editor.state.start).toLowerCase();
    this.#shown = editor.state.start < from ? [] : all.filter((match) => match.text.toLowerCase().startsWith(word)).slice(0, 300);
    if (!this.#shown.length) return this.#closeList();
    fill(this.#list, ...this.#shown.map((match, i) =>
      h("li", { role: "option", id: `completion-${i}`, onclick: () => this.#accept(match) },
        h("span.match", { "data-kind": match.type }, match.text),
        h("span.signature", {}, match.signature || match.type))));
    place(this.#list, editor.rectAt(from), false);
    this.#choose(0);
  }

  /** @param {number} index */
  #choose(index) {
    const n = this.#shown.length;
    this.#chosen = ((index % n) + n) % n;
    [...this.#list.children].forEach((item, i) => item.setAttribute("aria-selected", String(i === this.#chosen)));
    this.#list.children[this.#chosen].scrollIntoView({ block: "nearest" });
    this.#offer?.editor.input.setAttribute("aria-activedescendant", `completion-${this.#chosen}`);
  }

  /** @param {Match} match */
  #accept(match) {
    const offer = this.#offer;
    this.#closeList();
    offer?.editor.apply({ from: offer.from, to: offer.editor.state.start, insert: match.text });
  }

  /** @param {Editor} editor @param {boolean} whole whether to show the documentation under the signature */
  async #inspect(editor, whole) {
    const reply = await this.#ask(editor, "inspect");
    if (!reply) return;
    if (!reply.found && !whole) return this.#closeTip();
    const [signature, ...doc] = String(reply.data?.["text/plain"] ?? "\n\nNothing is known about this.").split("\n\n");
    fill(this.#tip, signature && h("pre", {}, signature),
      ...(whole ? doc : []).map((paragraph) => (/^\s/.test(paragraph) ? h("pre", {}, paragraph) : h("p", {}, withoutDocLinks(paragraph)))));
    place(this.#tip, editor.rectAt(editor.state.start), !whole);
  }
}

/** Go's documentation writes a link to a name as [Name]. @param {string} text */
const withoutDocLinks = (text) => text.replace(/(?<!\w)\[(\*?(?:[a-z]+\.)?[A-Z][\w.]+)\]/g, "$1");

/** @param {Event} event */
function keepFocus(event) {
  event.preventDefault();
}

/** Shows a box beside the caret, on the side that is preferred if it fits. @param {HTMLElement} box @param {DOMRect} caret @param {boolean} above */
function place(box, caret, above) {
  box.hidden = false;
  box.style.left = "0";
  const { offsetWidth: width, offsetHeight: height } = box;
  const fitsAbove = caret.top - height > 60;
  const up = fitsAbove && (above || caret.bottom + height + 8 > innerHeight);
  box.style.left = `${scrollX + Math.max(4, Math.min(caret.left - 11, document.documentElement.clientWidth - width - 8))}px`;
  box.style.top = `${scrollY + (up ? caret.top - height - 5 : caret.bottom + 5)}px`;
}
