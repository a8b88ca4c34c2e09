// Go's brackets and quotes: which go together, and what typing one does.

import { beforeCaret, indentOf, lineStart } from "./edits.js";

/** @typedef {import("./edits.js").State} State */
/** @typedef {import("./edits.js").Edit} Edit */

/**
 * A string, a character or a comment.
 * @typedef {{start: number, end: number, quote: string, closed: boolean}} Literal the quote of a comment is "/"
 */

/** @type {Record<string, string>} */
const closers = { "(": ")", "[": "]", "{": "}", '"': '"', "'": "'", "`": "`" };
const isQuote = (/** @type {string} */ sign) => closers[sign] === sign;

/** The groups hold the end of a literal that has one. */
const tokens = /"(?:\\.?|[^"\\\n])*(")?|'(?:\\.?|[^'\\\n])*(')?|`[^`]*(`)?|\/\*[^]*?(?:(\*\/)|$)|\/\/.*|[()[\]{}]/g;

/** The last text that was scanned, since one key asks several times. @type {ReturnType<typeof scan> | undefined} */
let scanned;

/** @param {string} text */
function scan(text) {
  /** @type {Literal[]} */
  const literals = [];
  /** The place of each bracket's partner, or -1 if it has none. @type {Map<number, number>} */
  const partners = new Map();
  /** @type {number[]} */
  const open = [];
  for (const { 0: token, index, ...groups } of text.matchAll(tokens)) {
    if (!"()[]{}".includes(token)) {
      literals.push({ start: index, end: index + token.length, quote: token[0], closed: [1, 2, 3, 4].some((n) => groups[n]) });
      continue;
    }
    partners.set(index, -1);
    if (closers[token]) {
      open.push(index);
      continue;
    }
    // Brackets of another kind that are still open inside these stay without a partner.
    const depth = open.findLastIndex((at) => closers[text[at]] === token);
    if (depth < 0) continue;
    const [opener] = open.splice(depth);
    partners.set(opener, index).set(index, opener);
  }
  return { text, literals, partners };
}

/** @param {string} text */
function structure(text) {
  if (scanned?.text !== text) scanned = scan(text);
  return scanned;
}

/** Returns the string, character or comment that the caret is in. @param {State} state */
export const literalAt = ({ text, start: at }) => structure(text).literals.find(({ start, end, closed }) => start < at && (at < end || (at === end && !closed)));

/** @param {string} text @param {string} bracket */
const hasLone = (text, bracket) => [...structure(text).partners].some(([at, partner]) => partner < 0 && text[at] === bracket);

/** Returns the places of the bracket beside the caret and of its partner. The second is -1 if it has none. @param {State} state */
export function pairAt({ text, start, end }) {
  const { partners } = structure(text);
  const at = start === end ? [start - 1, start].find((at) => partners.has(at)) : undefined;
  return at === undefined ? [] : [at, Number(partners.get(at))];
}

/** Returns what typing a sign does, or undefined if it only goes in. @param {State} state @param {string} sign @returns {Edit | undefined} */
export function type(state, sign) {
  const { text, start, end } = state;
  const literal = literalAt(state);
  if (literal) return start === end && sign === literal.quote && endsHere(state, literal) ? stepOver(start) : undefined;
  if (")]}".includes(sign)) return close(state, sign);
  const closer = closers[sign];
  if (!closer) return undefined;
  if (start !== end) {
    const replacesAll = start === 0 && end === text.length;
    return replacesAll ? undefined : { from: start, to: end, insert: sign + text.slice(start, end) + closer, select: [start + 1, end + 1] };
  }
  const hasRoom = /^[\s)\]},;:]?$/.test(text[end] ?? "");
  const isSpare = isQuote(sign) ? /[\p{L}\p{N}_]/u.test(text[start - 1] ?? "") : hasLone(text, closer);
  return hasRoom && !isSpare ? { from: start, to: end, insert: sign + closer, select: [start + 1, start + 1] } : undefined;
}

/** Reports whether the caret is just before a literal's closing quote. @param {State} state @param {Literal} literal */
const endsHere = ({ start }, literal) => literal.closed && start === literal.end - 1 && isQuote(literal.quote);

/** @param {number} at @returns {Edit} */
const stepOver = (at) => ({ from: at, to: at, insert: "", select: [at + 1, at + 1] });

/**
 * A closing bracket takes the place of the one ahead, unless the text is short of one.
 * At the start of a line, it lines up with the line that opened it.
 * @param {State} state @param {string} closer @returns {Edit | undefined}
 */
function close(state, closer) {
  const { text, start, end } = state;
  if (start !== end) return undefined;
  const opener = "([{"[")]}".indexOf(closer)];
  const startsLine = !beforeCaret(state).trim();
  const ahead = startsLine ? start + text.slice(start).search(/\S|$/) : start;
  const isThere = text[ahead] === closer && Number(structure(text).partners.get(ahead)) >= 0 && !hasLone(text, opener);
  if (!startsLine) return isThere ? stepOver(start) : undefined;
  const to = isThere ? ahead + 1 : start;
  const partner = Number(scan(text.slice(0, start) + closer).partners.get(start));
  if (partner < 0) return undefined;
  return { from: lineStart(text, start), to, insert: indentOf(text.slice(lineStart(text, partner), partner)) + closer };
}

/** Backspace between an empty pair takes both. @param {State} state @returns {Edit | undefined} */
export function erasePair(state) {
  const { text, start, end } = state;
  const opener = text[start - 1];
  if (start !== end || !closers[opener] || closers[opener] !== text[start]) return undefined;
  const isPair = isQuote(opener) ? literalAt(state)?.start === start - 1 : structure(text).partners.get(start) === start - 1 && !hasLone(text, opener);
  return isPair ? { from: start - 1, to: start + 1, insert: "" } : undefined;
}
