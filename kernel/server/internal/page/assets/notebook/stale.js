// Which cells are stale. A cell is so only if running the notebook from the top could give it other inputs than it had.
// To find out, we go down the notebook, and compare the stamps that each cell had with those that the cells above leave.

import { ensureRun, isEdited, isIndirect, isStamped, lastRun, makerOf, nameOf, namesRead, namesSet, outputsOf } from "./runs.js";
import { guess } from "./words.js";

/** @typedef {import("./model.js").Cell} Cell */
/** @typedef {import("./runs.js").Run} Run */

/**
 * What the cells above leave in a name.
 * @typedef {object} Source
 * @property {Cell} cell the last to set it
 * @property {boolean} stale whether that cell had the wrong inputs
 * @property {boolean} stamped whether that cell has a record of the value
 * @property {string} [stamp] of the last value that is on record
 */

/** Tells why each stale cell is so. @param {Cell[]} cells @param {(cell: Cell) => boolean} isRunning */
export function staleReasons(cells, isRunning) {
  /** @type {Map<Cell, string>} */
  const reasons = new Map();
  const above = new Above(cells, isRunning);
  for (const cell of cells.filter((cell) => cell.cell_type === "code")) {
    const run = lastRun(cell);
    const cutShort = Boolean(run?.kernel) && run?.seconds === undefined && !isRunning(cell);
    const wrongInputs = above.differ(cell) ?? above.areStale(cell);
    if (isEdited(cell)) reasons.set(cell, "edited since it ran");
    else if (cutShort) reasons.set(cell, "its run did not finish");
    else if (wrongInputs && cell.execution_count != null) reasons.set(cell, wrongInputs);
    above.add(cell, cutShort || Boolean(wrongInputs));
  }
  return reasons;
}

/** The cells above some place, and what they leave in each name. */
class Above {
  /** By the keys of Stamps. @type {Map<string, Source>} */
  #sources = new Map();
  /**
   * The cells that have no stamps, such as one that was cut and pasted, by the hash of their code.
   * Each has the runs of the cells that it seems to read from.
   * @type {Map<string, (Run | undefined)[]>}
   */
  #unstamped = new Map();
  #cells;
  #isRunning;

  /** @param {Cell[]} cells all of the notebook's @param {(cell: Cell) => boolean} isRunning */
  constructor(cells, isRunning) {
    this.#cells = cells;
    this.#isRunning = isRunning;
  }

  /** @param {Cell} cell @param {boolean} stale */
  add(cell, stale) {
    const run = lastRun(cell);
    if (!isStamped(run)) {
      const sources = namesRead(cell).flatMap((name) => this.#sources.get(name) ?? []);
      this.#unstamped.set(run?.code ?? guess(cell).hash, sources.map((source) => lastRun(source.cell)));
      for (const name of namesSet(cell)) {
        this.#sources.set(name, { cell, stale, stamped: false, stamp: this.#sources.get(name)?.stamp });
        if (!this.#sources.has(`:${name}`)) this.#sources.set(`:${name}`, { cell, stale, stamped: false });
      }
      return;
    }
    for (const [key, stamp] of Object.entries(outputsOf(run))) {
      const madeBelow = run.changes?.includes(key) && isIndirect(run, key) && !this.#sources.has(key);
      if (!madeBelow) this.#sources.set(key, { cell, stale, stamped: true, stamp });
    }
  }

  /** Tells how these cells' values differ from those that a cell had, if they do. @param {Cell} cell */
  differ(cell) {
    const run = lastRun(cell);
    if (!run?.inputs) {
      const redefined = run?.redefined?.filter((name) => !this.#ranInOrder(run, name));
      return redefined?.length ? say(redefined, "has been redefined") : undefined;
    }
    /** @type {Map<string, Set<string>>} */
    const names = new Map();
    for (const [key, had] of Object.entries(run.inputs)) {
      const fault = this.#fault(run, key, had);
      if (fault) names.set(fault, (names.get(fault) ?? new Set()).add(nameOf(key)));
    }
    const [first] = names;
    return first && say([...first[1]], first[0]);
  }

  /** @param {Run} run @param {string} key @param {string} had */
  #fault(run, key, had) {
    const source = this.#sources.get(key);
    if (source?.stamped && source.stamp === had) return undefined;
    // A cell without stamps may well have made the value, unless what it reads has been set since.
    const makersSources = source?.stamp === had ? undefined : this.#unstamped.get(makerOf(had));
    if (makersSources && !makersSources.some((later) => later && ranBefore(run, later))) return undefined;
    if (!source) return isIndirect(run, key) ? undefined : "is not set by any cell above";
    if (this.#isRunning(source.cell)) return undefined; // we shall know when it ends
    if (!source.stamped) return run.defines ? "is set by a cell above that has not run" : undefined;
    return ranBefore(lastRun(source.cell), run) ? "was not as the cells above leave it" : "has been redefined";
  }

  /** Names a value that a cell took from a stale one, if there is one. @param {Cell} cell */
  areStale(cell) {
    const run = lastRun(cell);
    const names = isStamped(run) ? Object.keys(run.inputs).filter((key) => key === nameOf(key)) : namesRead(cell);
    const name = names.find((name) => this.#sources.get(name)?.stale);
    return name && `${name} comes from a stale cell`;
  }

  /**
   * The first release marked a cell whenever a name that it read was set again, even by a cell below.
   * Such a mark is void if the name came straight from the cell above that sets it.
   * @param {Run} run @param {string} name
   */
  #ranInOrder(run, name) {
    const source = this.#sources.get(name);
    const first = source && lastRun(source.cell);
    const cameBetween = (/** @type {Run | undefined} */ other) => other?.defines?.includes(name) && ranBefore(first, other) && ranBefore(other, run);
    return ranBefore(first, run) && !this.#cells.map(lastRun).some(cameBetween);
  }
}

/** @param {Run | undefined} a @param {Run} b */
const ranBefore = (a, b) => Boolean(a?.kernel) && a?.kernel === b.kernel && Number(a?.count) < Number(b.count);

/** @param {string[]} names @param {string} predicate in the singular */
function say(names, predicate) {
  if (names.length === 1) return `${names[0]} ${predicate}`;
  const listed = names.length > 3 ? [...names.slice(0, 2), `${names.length - 2} more`] : names;
  const plural = predicate.replace(/^has/, "have").replace(/^is/, "are").replace(/^was/, "were").replace(/it$/, "them");
  return `${new Intl.ListFormat("en-GB").format(listed)} ${plural}`;
}

/**
 * Results without stamps cannot be compared later, so they are marked as soon as a cell above gives new values.
 * Returns the cells that it has marked.
 * @param {Cell[]} cells @param {Cell} source which has just run @param {Run | undefined} before its run before that
 */
export function markUnstamped(cells, source, before) {
  const run = lastRun(source);
  if (!isStamped(run)) return [];
  const set = outputsOf(run);
  const isNew = (/** @type {string} */ name) => (isStamped(before) ? outputsOf(before)[name] !== set[name] : before?.code !== run.code || before.redefined);
  /** Each name that is now out of date, with the redefined names behind it. */
  const causes = new Map(Object.keys(set).filter(isNew).map((name) => [name, [name]]));
  if (!causes.size) return [];
  const marked = [];
  for (const cell of cells.slice(cells.indexOf(source) + 1)) {
    if (cell.execution_count == null) continue;
    const names = namesRead(cell).flatMap((name) => causes.get(name) ?? []);
    const record = names.length && !lastRun(cell)?.inputs && ensureRun(cell, cell.source);
    if (record) {
      record.redefined = [...new Set([...(record.redefined ?? []), ...names])];
      marked.push(cell);
    }
    for (const name of namesSet(cell)) {
      if (names.length) causes.set(name, [...new Set(names)]);
      else causes.delete(name);
    }
  }
  return marked;
}
