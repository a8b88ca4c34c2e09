// What can be told of Go code from its text alone. The kernel knows better, but only of code that it has run.

/** FNV-1a. @param {string} text */
export function checksum(text) {
  let sum = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) sum = Math.imul(sum ^ text.charCodeAt(i), 0x01000193);
  return (sum >>> 0).toString(16);
}

/** Hashes code without its spacing, so that gofmt makes nothing stale. Saved notebooks hold these hashes. @param {string} code */
export function hash(code) {
  const tokens = code.match(/"(?:\\.|[^"\\\n])*"|`[^`]*`|'(?:\\.|[^'\\\n])*'|\/\/.*|[\p{L}\p{N}_]+|\n\s*|\S/gu) ?? [];
  return checksum(tokens.map((token) => token.trim() || "\n").join(" ").trim());
}

/** @param {string} code */
const withoutStrings = (code) => code.replace(/"(?:\\.|[^"\\\n])*"|`[^`]*`|'(?:\\.|[^'\\\n])*'|\/\/.*/g, " ");

/** Returns the names in code without strings, but not those after a dot. @param {string} code @returns {string[]} */
const namesIn = (code) => code.match(/(?<![.\p{L}\p{N}_])\p{L}[\p{L}\p{N}_]*/gu) ?? [];

/** Each of these captures text whose names are set. Only a line with no indent declares a name for other cells. */
const setters = [
  /(?:^|; *)([\p{L}_][\p{L}\p{N}_]*(?:, *[\p{L}\p{N}_]+)*) *:=/gmu, // a, b :=
  /^(?:func|type|var|const) +((?:[\p{L}\p{N}_]+, *)*[\p{L}\p{N}_]+)/gmu,
  /(?:^|[;{])([\p{L}\p{N}_., *]+?)(?:[-+*/%|&^]?=(?!=)|\+\+|--)/gmu, // a, b.c += and a++, once indexes are gone
  /\b(?:sort\.\w+|slices\.(?:Sort\w*|Reverse)|delete|clear|copy)\(([\p{L}\p{N}_]+)/gu,
];

/** @type {WeakMap<object, {source: string, hash: string, reads: string[], sets: string[]}>} */
const guesses = new WeakMap();

/** Returns the hash of a cell's text, the names that it seems to read, and those that it seems to set. @param {{source: string}} cell */
export function guess(cell) {
  const { source } = cell;
  const known = guesses.get(cell);
  if (known?.source === source) return known;
  const code = withoutStrings(source);
  const statements = code
    .replace(/[ \t]+/g, " ")
    .replace(/^(func [^(\n]*)(?:.*\{\s*$[^]*?^\}|.*)/gm, "$1") // a function sets nothing until it is called
    .replace(/^ ?(?:for|if|switch)\b[^{\n]*/gm, "") // these declare names of their own
    .replace(/\[[^\]\n]*\]/g, "");
  const sets = setters.flatMap((setter) => [...statements.matchAll(setter)].flatMap((match) => namesIn(match[1])));
  const fresh = { source, hash: hash(source), reads: [...new Set(namesIn(code))], sets: [...new Set(sets)].filter((name) => !/^(var|const)$/.test(name)) };
  guesses.set(cell, fresh);
  return fresh;
}
