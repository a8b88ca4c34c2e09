// Which cells show results that their code would no longer give.

/** @typedef {import("./model.js").Cell} Cell */

/**
 * What is known of a cell's last run. It is kept in the cell's metadata, as "walkbook".
 * @typedef {object} Run
 * @property {number | null} count the execution count that it describes
 * @property {string} code a hash of the code that ran
 * @property {string} [kernel] names the life of the kernel that ran it
 * @property {number} [seconds]
 * @property {string[]} [defines]
 * @property {string[]} [reads]
 * @property {import("../editor/editor.js").Fault[]} [faults]
 * @property {string[]} [redefined] the names that it read, and that other cells have defined since
 */

/** FNV-1a, over the text without its spacing, so that gofmt makes nothing stale. @param {string} code */
export function hash(code) {
  const tokens = code.match(/"(?:\\.|[^"\\\n])*"|`[^`]*`|'(?:\\.|[^'\\\n])*'|\/\/.*|[\p{L}\p{N}_]+|\n\s*|\S/gu) ?? [];
  const text = tokens.map((token) => token.trim() || "\n").join(" ").trim();
  let sum = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) sum = Math.imul(sum ^ text.charCodeAt(i), 0x01000193);
  return (sum >>> 0).toString(16);
}

/** Returns the record of the run whose results the cell shows. Other programs run cells and leave ours behind. @param {Cell} cell @returns {Run | undefined} */
export function lastRun(cell) {
  const run = cell.metadata.walkbook;
  return run && cell.execution_count != null && run.count === cell.execution_count ? run : undefined;
}

/** Notes that a cell's results came from the code before an edit, which has moved the places of its errors. @param {Cell} cell @param {string} before */
export function noteEdit(cell, before) {
  if (before !== cell.source) delete record(cell, before)?.faults;
}

/** @param {Cell} cell @param {string} code @returns {Run | undefined} */
function record(cell, code) {
  if (cell.execution_count != null && !lastRun(cell)) cell.metadata.walkbook = { count: cell.execution_count, code: hash(code) };
  return lastRun(cell);
}

/**
 * Marks the cells that read what `source` has just defined, and returns them.
 * Results from an earlier kernel are marked only if the definition is not the one they were made with.
 * @param {Cell[]} cells @param {Cell | undefined} source @param {Run} run @param {boolean} sameCode whether source last ran as it did now
 */
export function markReaders(cells, source, run, sameCode) {
  const position = source ? cells.indexOf(source) : -1;
  /** Each name that may now be out of date, with the redefined names behind it. */
  const causes = new Map(run.defines?.map((name) => [name, [name]]));
  if (!causes.size) return [];
  return cells.filter((cell, i) => {
    const own = lastRun(cell);
    if (cell === source || cell.execution_count == null || (sameCode && own?.kernel !== run.kernel)) return false;
    let names = run.defines?.filter((name) => own?.reads?.includes(name)) ?? [];
    if (!own?.reads && i > position) {
      // No kernel has told us what this cell reads and defines, so its words must do.
      names = [...new Set(words(cell.source).flatMap((word) => causes.get(word) ?? []))];
      const declarations = cell.source.match(/^(func [^(\n]+|[^\s=([{"/][^=([{"\n]*=)/gm)?.join(" ") ?? "";
      if (names.length) for (const word of words(declarations.replace(/\b(func|var|const|for|if|range)\b/g, ""))) causes.set(word, names);
    }
    const marked = names.length && record(cell, cell.source);
    if (marked) marked.redefined = [...new Set([...(marked.redefined ?? []), ...names])];
    return marked;
  });
}

/** Returns the names in some code, outside its strings and comments, and not after a dot. @param {string} code @returns {string[]} */
const words = (code) => code.replace(/"(?:\\.|[^"\\\n])*"|`[^`]*`|\/\/.*|\.\p{L}\w*/gu, " ").match(/\p{L}[\p{L}\p{N}_]*/gu) ?? [];

/** @type {WeakMap<Cell, {source: string, hash: string}>} */
const hashes = new WeakMap();

/** @param {Cell} cell */
export function isEdited(cell) {
  const run = lastRun(cell);
  if (!run) return false;
  if (hashes.get(cell)?.source !== cell.source) hashes.set(cell, { source: cell.source, hash: hash(cell.source) });
  return run.code !== hashes.get(cell)?.hash;
}

/**
 * Tells why each stale cell is so: it was edited, its run was cut short, it read a name that has been redefined,
 * or it read a name from a cell that did.
 * @param {Cell[]} cells
 */
export function staleReasons(cells) {
  /** @type {Map<Cell, string>} */
  const reasons = new Map();
  /** The names, each with its kernel, whose latest value was made from an old one. @type {Set<string>} */
  const outdated = new Set();
  const ran = cells.filter(lastRun).sort((a, b) => Number(a.execution_count) - Number(b.execution_count));
  for (const cell of ran) {
    const { kernel, reads = [], defines = [], redefined, seconds } = /** @type {Run} */ (lastRun(cell));
    const inherited = reads.find((name) => outdated.has(`${kernel} ${name}`));
    if (isEdited(cell)) reasons.set(cell, "edited since it ran");
    else if (kernel && seconds === undefined) reasons.set(cell, "its run did not finish");
    else if (redefined) reasons.set(cell, `${subject(redefined)} been redefined`);
    else if (inherited) reasons.set(cell, `${inherited} comes from a stale cell`);
    for (const name of defines) outdated[redefined || inherited ? "add" : "delete"](`${kernel} ${name}`);
  }
  return reasons;
}

/** @param {string[]} names */
function subject(names) {
  const listed = names.length > 3 ? [...names.slice(0, 2), `${names.length - 2} more`] : names;
  return `${new Intl.ListFormat("en-GB").format(listed)} ${names.length > 1 ? "have" : "has"}`;
}

/** Reports whether a cell's results are from an earlier kernel. @param {Cell} cell @param {string} life the present kernel's, if known */
export const isEarlier = (cell, life) => Boolean(life) && cell.execution_count != null && lastRun(cell)?.kernel !== life;

/**
 * Returns what to run to bring the stale cells up to date: those, the later ones that they would make stale,
 * and any above them whose variables went with an earlier kernel.
 * @param {Cell[]} cells @param {Map<Cell, string>} stale @param {string} life
 */
export function toRefresh(cells, stale, life) {
  const last = cells.findLastIndex((cell) => stale.has(cell) && isEarlier(cell, life));
  const defined = new Set();
  return cells.filter((cell, i) => {
    const { reads = [], defines = [] } = lastRun(cell) ?? {};
    if (!stale.has(cell) && !(i < last && isEarlier(cell, life)) && !reads.some((name) => defined.has(name))) return false;
    for (const name of defines) defined.add(name);
    return true;
  });
}
