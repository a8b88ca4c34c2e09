// What keys do to text. Each function returns an edit, or undefined to leave the key to the browser.

/**
 * Replaces text[from:to] by `insert`, and then selects `select`, or puts the caret after it.
 * @typedef {{from: number, to: number, insert: string, select?: [number, number]}} Edit
 * @typedef {{text: string, start: number, end: number}} State the text and its selection
 */

/** @param {string} text @param {number} at */
export const lineStart = (text, at) => (at ? text.lastIndexOf("\n", at - 1) + 1 : 0);

/** @param {string} text @param {number} at */
const lineEnd = (text, at) => (text + "\n").indexOf("\n", at);

/** Returns the line up to the caret. @param {State} state */
export const beforeCaret = ({ text, start }) => text.slice(lineStart(text, start), start);

/** @param {string} line */
export const indentOf = (line) => line.match(/^[ \t]*/)?.[0] ?? "";

/** Returns the one stretch in which two texts differ, as an edit of the first. @param {string} a @param {string} b @returns {Edit} */
export function difference(a, b) {
  let from = 0;
  let tail = 0;
  while (from < a.length && a[from] === b[from]) from++;
  while (tail < Math.min(a.length, b.length) - from && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return { from, to: a.length - tail, insert: b.slice(from, b.length - tail) };
}

/** Keeps the indentation, and deepens it after an opening bracket or a case. @param {State} state @param {boolean} go @returns {Edit} */
export function newline(state, go) {
  const { text, start, end } = state;
  const line = beforeCaret(state);
  const indent = indentOf(line);
  const opens = go && !line.trimStart().startsWith("//") && /([{([]|^\s*(case .*|default):)\s*(\/\/[^"]*)?$/.test(line);
  const insert = `\n${indent}${opens ? "\t" : ""}`;
  const caret = start + insert.length;
  const closes = opens && /[})\]]/.test(text[end] ?? "");
  return { from: start, to: end, insert: closes ? `${insert}\n${indent}` : insert, select: [caret, caret] };
}

/** Returns where the lines that the selection touches begin and end. @param {State} state */
const selectedLines = ({ text, start, end }) => [lineStart(text, start), lineEnd(text, end > start && text[end - 1] === "\n" ? end - 1 : end)];

/** Changes each line that the selection touches. @param {State} state @param {(lines: string[]) => string[]} change @returns {Edit} */
function eachLine(state, change) {
  const { text, start, end } = state;
  const [from, to] = selectedLines(state);
  const insert = change(text.slice(from, to).split("\n")).join("\n");
  const caret = Math.max(from, start + insert.length - (to - from));
  return { from, to, insert, select: start === end ? [caret, caret] : [from, from + insert.length] };
}

/** Swaps the selected lines with the one above (-1) or below (1). At the text's edge they stay. @param {State} state @param {number} direction @returns {Edit} */
export function moveLines(state, direction) {
  const { text, start, end } = state;
  const [from, to] = selectedLines(state);
  const lines = text.slice(from, to);
  if (direction < 0 ? from === 0 : to === text.length) return { from, to, insert: lines, select: [start, end] };
  const passed = direction < 0 ? text.slice(lineStart(text, from - 1), from - 1) : text.slice(to + 1, lineEnd(text, to + 1));
  const shift = direction * (passed.length + 1);
  const insert = direction < 0 ? `${lines}\n${passed}` : `${passed}\n${lines}`;
  return { from: Math.min(from, from + shift), to: Math.max(to, to + shift), insert, select: [start + shift, end + shift] };
}

/** Repeats the selected lines, and goes to the upper (-1) or the lower (1) copy. @param {State} state @param {number} direction @returns {Edit} */
export function duplicateLines(state, direction) {
  const [from, to] = selectedLines(state);
  const insert = `${state.text.slice(from, to)}\n`;
  const shift = direction < 0 ? 0 : insert.length;
  return { from, to: from, insert, select: [state.start + shift, state.end + shift] };
}

/** @param {State} state */
export const indent = (state) => eachLine(state, (lines) => lines.map((line) => (line || lines.length === 1 ? `\t${line}` : line)));

/** @param {State} state */
export const outdent = (state) => eachLine(state, (lines) => lines.map((line) => line.replace(/^(\t| {1,4})/, "")));

/** @param {State} state */
export const toggleComment = (state) =>
  eachLine(state, (lines) => {
    const written = lines.filter((line) => line.trim());
    if (!written.length) return [`${lines[0]}// `, ...lines.slice(1)];
    if (written.every((line) => line.trimStart().startsWith("//"))) return lines.map((line) => line.replace(/\/\/ ?/, ""));
    const depth = Math.min(...written.map((line) => indentOf(line).length));
    return lines.map((line) => (line.trim() ? `${line.slice(0, depth)}// ${line.slice(depth)}` : line));
  });

const greekNames = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau upsilon phi chi psi omega".split(" ");

/** Turns \theta before the caret into θ, and \Theta into Θ. @param {State} state @returns {Edit | undefined} */
export function greekLetter(state) {
  const name = beforeCaret(state).match(/\\([A-Za-z]+)$/)?.[1] ?? "";
  const index = greekNames.indexOf(name.toLowerCase());
  if (index < 0) return undefined;
  const letter = String.fromCharCode("α".charCodeAt(0) + index);
  return { from: state.start - name.length - 1, to: state.end, insert: name === name.toLowerCase() ? letter : letter.toUpperCase() };
}
