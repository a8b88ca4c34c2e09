// The note beside the pointer that gives a mark's values.

import { fill, h } from "../lib/dom.js";

/** @typedef {{title: string, rows: string[][]}} Account each row is a name, which may be empty, and a value */

export class Tip {
  element = h("div.figure-tip", { role: "status", hidden: true });
  #figure;
  /** Whose accounts are shown. @type {unknown} */
  #owner;

  /** @param {HTMLElement} figure the tip stays within it */
  constructor(figure) {
    this.#figure = figure;
  }

  /** @param {unknown} owner @param {Account[]} accounts @param {number} x in the window @param {number} y */
  show(owner, accounts, x, y) {
    this.#owner = owner;
    fill(this.element, ...accounts.map(({ title, rows }) => h("section", {},
      title && h("strong", {}, title),
      ...rows.map(([name, value]) => h("p", {}, name && h("span", {}, `${name} `), value)))));
    this.element.hidden = false;
    const frame = this.#figure.getBoundingClientRect();
    const left = beside(x - frame.left, this.element.offsetWidth, frame.width);
    const top = beside(y - frame.top, this.element.offsetHeight, frame.height);
    this.element.style.translate = `${left}px ${top}px`;
  }

  /** @param {unknown} owner */
  hide(owner) {
    if (owner === this.#owner) this.element.hidden = true;
  }
}

/** Returns where a length starts: after a point if there is room, and otherwise before it. @param {number} point @param {number} length @param {number} room */
function beside(point, length, room) {
  const gap = 16;
  return Math.round(Math.max(0, Math.min(point + gap + length <= room ? point + gap : point - gap - length, room - length)));
}
