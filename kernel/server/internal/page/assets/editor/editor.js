// A text area with clear letters, laid over a coloured copy of its text.
// The browser thus does the typing, selecting and input methods, and the server the colouring.

import { batched } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { keyName } from "../lib/keys.js";
import * as brackets from "./brackets.js";
import * as edits from "./edits.js";
import { History } from "./history.js";

/** @typedef {{start: number, end: number, kind: string}} Span */
/** @typedef {{line: number, column: number}} Fault both from 1; the column counts bytes, and is 0 for the whole line */

/** @type {(code: string) => Promise<Span[]>} */
const highlight = batched("walkbook/highlight");

export class Editor {
  /** Called after each change that the user makes. */
  onChange = () => {};
  /** Called after each key that types or erases, with what it typed. @type {(typed: string) => void} */
  onTyped = () => {};

  #painted = h("pre.painted", { "aria-hidden": "true" });
  #text = "";
  /** @type {Span[]} */
  #spans = [];
  /** @type {Fault[]} */
  #faults = [];
  /** What each painted line shows, to repaint only those that change. @type {string[]} */
  #lines = [];
  /** The places of the bracket at the caret and of its partner. @type {number[]} */
  #pair = [];
  #colouring = false;
  #history;
  /** The selection before the edit that the browser is making. @type {edits.State | undefined} */
  #before;

  /** @param {string} text @param {{go: boolean, label: string, history?: History}} options the history is of an editor that this one replaces */
  constructor(text, { go, label, history }) {
    this.go = go;
    this.input = h("textarea", {
      "aria-label": label, spellcheck: "false", autocapitalize: "off", autocomplete: "off", autocorrect: "off",
      onbeforeinput: (event) => this.#intercept(event),
      oninput: (event) => this.#browserEdited(event),
      onselectionchange: () => this.#matchBrackets(),
      onfocus: () => this.#matchBrackets(),
      onblur: () => {
        this.#numberFaults();
        this.#matchBrackets();
      },
    });
    this.element = h("div.editor", { onkeydown: (event) => this.#press(event) }, this.#painted, this.input);
    this.input.value = text;
    this.#update();
    this.#history = history ?? new History(this.#text);
    this.#recordOutsideEdit();
  }

  get history() {
    return this.#history;
  }

  get text() {
    return this.#text;
  }

  /** Shows a text that has changed elsewhere, with the caret kept on its letter. */
  set text(text) {
    if (text === this.#text) return;
    const { from, to, insert } = edits.difference(this.#text, text.replace(/\r\n?/g, "\n"));
    if (from === to && !insert) return;
    this.input.setRangeText(insert, from, to, "preserve");
    this.#update();
    this.#recordOutsideEdit();
  }

  /** A change from gofmt or from another tab is a step too, or the steps before it would no longer fit the text. */
  #recordOutsideEdit() {
    const { text } = this.#history;
    if (text === this.#text) return;
    const { from, to, insert } = edits.difference(text, this.#text);
    this.#history.record({ text, start: to, end: to }, { text: this.#text, start: from + insert.length, end: from + insert.length });
  }

  /** @returns {edits.State} */
  get state() {
    return { text: this.#text, start: this.input.selectionStart, end: this.input.selectionEnd };
  }

  /** @param {Fault[]} faults */
  set faults(faults) {
    if (JSON.stringify(faults) === JSON.stringify(this.#faults)) return;
    this.#faults = faults;
    this.#paint();
  }

  /** @param {number} [at] where to put the caret */
  focus(at) {
    this.input.focus({ preventScroll: true });
    if (at !== undefined) this.input.setSelectionRange(at, at);
    this.revealCaret();
  }

  revealCaret() {
    this.#locate(this.input.selectionEnd).line.scrollIntoView({ block: "nearest" });
  }

  /** Makes an edit that the user can undo. @param {edits.Edit} edit @param {import("./history.js").Kind} [kind] */
  apply(edit, kind) {
    const before = this.state;
    this.#replace(edit);
    if (this.#text !== before.text) this.#history.record(before, this.state, kind);
  }

  /** @param {edits.Edit} edit */
  #replace({ from, to, insert, select }) {
    this.input.focus({ preventScroll: true });
    this.input.setRangeText(insert, from, to, "end");
    if (select) this.input.setSelectionRange(...select);
    if (this.input.value !== this.#text) this.#edited();
  }

  #edited() {
    this.#faults = [];
    this.#update();
    this.onChange();
  }

  /** @param {"undo" | "redo"} way */
  #travel(way) {
    const edit = this.#history[way]();
    if (!edit) return;
    this.#replace(edit);
    this.revealCaret();
  }

  /** Goes by what is typed and not by the key, since layouts reach brackets in many ways. @param {InputEvent} event */
  #intercept(event) {
    const { inputType, data } = event;
    const state = (this.#before = this.state);
    if (inputType.startsWith("history")) {
      event.preventDefault();
      // The browser's history may lead here from an undo in some other field.
      if (document.activeElement === this.input) this.#travel(inputType === "historyUndo" ? "undo" : "redo");
      return;
    }
    let edit;
    if (this.go && inputType === "insertText" && data?.length === 1) edit = brackets.type(state, data);
    if (this.go && inputType === "deleteContentBackward") edit = brackets.erasePair(state);
    if (!edit || !event.cancelable) return;
    event.preventDefault();
    this.apply(edit, kindOf(inputType));
    this.revealCaret();
    this.onTyped(data ?? "");
  }

  /** @param {InputEvent} event */
  #browserEdited({ inputType = "", data }) {
    const before = this.#before?.text === this.#text ? this.#before : this.state;
    this.#edited();
    if (this.#text !== before.text) this.#history.record(before, this.state, kindOf(inputType));
    this.onTyped(data ?? "");
  }

  /** Replaces the text by one that differs in its spacing, with the caret kept on its letter. @param {string} text */
  reformat(text) {
    let letters = this.#text.slice(0, this.state.start).replace(/\s/g, "").length;
    let caret = 0;
    while (letters > 0 && caret < text.length) if (/\S/.test(text[caret++])) letters--;
    this.apply({ from: 0, to: this.#text.length, insert: text, select: [caret, caret] });
  }

  /** Returns where an offset of the text is on the screen. @param {number} at */
  rectAt(at) {
    const { line, column } = this.#locate(at);
    const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    for (let left = column; walker.nextNode(); ) {
      const node = /** @type {Text} */ (walker.currentNode);
      if (left <= node.length) {
        const range = new Range();
        range.setStart(node, left);
        range.collapse(true);
        return range.getClientRects()[0] ?? line.getBoundingClientRect();
      }
      left -= node.length;
    }
    return line.getBoundingClientRect();
  }

  /** Reports whether the caret is on the first (-1) or the last (1) row, as the text is wrapped. @param {number} direction */
  atEdge(direction) {
    const { text, start, end } = this.state;
    return start === end && Math.abs(this.rectAt(start).top - this.rectAt(direction < 0 ? 0 : text.length).top) < 8;
  }

  /** @param {number} at */
  #locate(at) {
    const above = this.#text.slice(0, at).split("\n");
    return { line: this.#painted.children[above.length - 1], column: above[above.length - 1].length };
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.defaultPrevented || event.isComposing) return;
    const key = keyName(event);
    if (["Mod+Z", "Mod+Shift+Z", "Mod+Y"].includes(key)) {
      event.preventDefault();
      this.#travel(key === "Mod+Z" ? "undo" : "redo");
      return;
    }
    const edit = this.#editFor(key);
    if (!edit) return;
    event.preventDefault();
    this.apply(edit, key === "Enter" ? "typing" : undefined);
    this.revealCaret();
  }

  /** @param {string} key @returns {edits.Edit | undefined} */
  #editFor(key) {
    const { state } = this;
    switch (key) {
      case "Enter":
        return edits.newline(state, this.go);
      case "Tab":
        if (state.start !== state.end) return edits.indent(state);
        return edits.greekLetter(state) ?? { from: state.start, to: state.end, insert: "\t" };
      case "Mod+]":
        return edits.indent(state);
      case "Shift+Tab":
      case "Mod+[":
        return edits.outdent(state);
      case "Mod+/":
        return this.go ? edits.toggleComment(state) : undefined;
      case "Alt+ArrowUp":
      case "Alt+ArrowDown":
        return edits.moveLines(state, key.endsWith("Up") ? -1 : 1);
      case "Alt+Shift+ArrowUp":
      case "Alt+Shift+ArrowDown":
        return edits.duplicateLines(state, key.endsWith("Up") ? -1 : 1);
    }
    return undefined;
  }

  /** Paints the new text at once, with the old colours moved along, and asks for the new ones. */
  #update() {
    const { from, to, insert } = edits.difference(this.#text, this.input.value);
    const shift = insert.length - (to - from);
    const move = (/** @type {number} */ at) => (at >= to ? at + shift : Math.min(at, from));
    this.#spans = this.#spans.map(({ start, end, kind }) => ({ start: move(start), end: move(end), kind }));
    this.#text = this.input.value;
    this.#pair = this.#pairAtCaret();
    this.#paint();
    this.input.scrollTop = 0;
    if (this.go && !this.#colouring) this.#colour();
  }

  #pairAtCaret() {
    return this.go && document.activeElement === this.input ? brackets.pairAt(this.state) : [];
  }

  #matchBrackets() {
    const pair = this.#pairAtCaret();
    if (String(pair) === String(this.#pair)) return;
    this.#pair = pair;
    this.#paint();
  }

  async #colour() {
    this.#colouring = true;
    try {
      for (let text = ""; text !== this.#text; ) {
        text = this.#text;
        const spans = await highlight(text);
        if (text !== this.#text) continue;
        this.#spans = spans;
        this.#paint();
      }
    } catch {
      // Without the server the text keeps its old colours.
    }
    this.#colouring = false;
  }

  #paint() {
    const lines = colourLines(this.#text, this.#spans, this.#faults, this.#pair);
    const keys = lines.map((line) => JSON.stringify(line));
    let head = 0;
    let tail = 0;
    const shorter = Math.min(keys.length, this.#lines.length);
    while (head < shorter && keys[head] === this.#lines[head]) head++;
    while (tail < shorter - head && keys.at(-1 - tail) === this.#lines.at(-1 - tail)) tail++;
    const old = [...this.#painted.children];
    for (const line of old.slice(head, old.length - tail)) line.remove();
    const fresh = new DocumentFragment();
    for (const { pieces, faulty } of lines.slice(head, lines.length - tail)) {
      fresh.append(h("div", { class: faulty && "faulty" }, ...pieces.map(([text, kind]) => (kind ? h("span", { class: kind }, text) : text))));
    }
    this.#painted.insertBefore(fresh, old[old.length - tail] ?? null);
    this.#lines = keys;
    this.#numberFaults();
  }

  /** The line numbers that came with an error stay while it is being mended, so the text does not jump. */
  #numberFaults() {
    if (this.#faults.length || document.activeElement !== this.input) this.element.classList.toggle("has-faults", this.#faults.length > 0);
  }
}

/** @param {string} inputType @returns {import("./history.js").Kind} */
function kindOf(inputType) {
  if (/^insert(Composition)?Text$/.test(inputType)) return "typing";
  return /^deleteContent(Back|For)ward$/.test(inputType) ? "erasing" : undefined;
}

/**
 * Cuts a text into lines, and each line into pieces of one class.
 * @param {string} text @param {Span[]} spans @param {Fault[]} faults @param {number[]} pair
 */
function colourLines(text, spans, faults, pair) {
  const classes = new Array(text.length).fill("");
  for (const { start, end, kind } of spans) classes.fill(`wb-${kind}`, start, end);
  for (const at of pair) if (at >= 0) classes[at] = pair.includes(-1) ? "unpaired" : "paired";
  let offset = 0;
  return text.split("\n").map((line, index) => {
    const own = faults.filter((fault) => fault.line === index + 1);
    for (const { column } of own.filter((fault) => fault.column > 0)) {
      const before = new TextDecoder().decode(new TextEncoder().encode(line).subarray(0, column - 1));
      const start = Math.max(Math.min(before.length, line.length - 1), 0);
      const word = line.slice(start).match(/^([\p{L}\p{N}_]+|"[^"]*"|.?)/u)?.[0] ?? "";
      for (let i = start; i < start + word.length; i++) classes[offset + i] += " fault";
    }
    /** @type {[string, string][]} */
    const pieces = [];
    for (let from = 0, to = 1; to <= line.length; to++) {
      if (to < line.length && classes[offset + to] === classes[offset + from]) continue;
      pieces.push([line.slice(from, to), classes[offset + from]]);
      from = to;
    }
    offset += line.length + 1;
    return { pieces, faulty: own.length > 0 };
  });
}
