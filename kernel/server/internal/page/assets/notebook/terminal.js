// Printed text, as a terminal would show it: with colours, and with what a carriage return writes over left out.

import { count, h } from "../lib/dom.js";

/** Of a longer text, so many characters show from its start and from its end. */
const [head, tail] = [10_000, 40_000];

/**
 * @param {string} text
 * @param {(() => void) | undefined} showAll if given, a long text is cut, with a button that calls this
 * @returns {(Node | string)[]}
 */
export function terminal(text, showAll) {
  if (!showAll || text.length < 2 * (head + tail)) return coloured(text);
  const from = text.lastIndexOf("\n", head) + 1 || head;
  const to = text.indexOf("\n", text.length - tail) + 1 || text.length - tail;
  let lines = 0;
  for (let at = from; (at = text.indexOf("\n", at) + 1) && at <= to; ) lines++;
  const hidden = lines > 1 ? count(lines, "more line") : count(to - from, "more character");
  return [...coloured(text.slice(0, from)), h("button.outlined.more", { onclick: showAll }, `Show ${hidden}`), ...coloured(text.slice(to))];
}

/** @param {string} text */
function coloured(text) {
  if (text.includes("\r")) text = text.split("\n").map((line) => line.split("\r").findLast(Boolean) ?? "").join("\n");
  const [first, ...rest] = text.split("\x1b[");
  const all = new DocumentFragment();
  all.append(first);
  let colour = "";
  let bold = "";
  for (const part of rest) {
    const [escape = "", numbers = "", command] = part.match(/^([\d;?]*)([A-Za-z])/) ?? [];
    for (const code of command === "m" ? numbers.split(";").map(Number) : []) {
      if (code === 38 || code === 48) break; // the numbers after it are a colour that we do not draw
      if (code === 0 || code === 39) colour = "";
      if (code === 0 || code === 22) bold = "";
      if (code === 1) bold = "bold";
      if ((code >= 30 && code <= 37) || (code >= 90 && code <= 97)) colour = `ansi-${code % 10}`;
    }
    const words = part.slice(escape.length);
    all.append(colour || bold ? h("span", { class: `${colour} ${bold}` }, words) : words);
  }
  return [all];
}
