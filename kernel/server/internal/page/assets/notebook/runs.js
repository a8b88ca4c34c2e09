// The record of a cell's last run, and the stamps by which it tells one value of a name from another.
//
// A stamp sums up how a value was made: by which code, from which stamps. Running the same code on the same values
// gives the same stamp, in any kernel. So two stamps that differ mark two values that may.

import { checksum, guess, hash } from "./words.js";

/** @typedef {import("./model.js").Cell} Cell */

/**
 * It is kept in the cell's metadata, as "walkbook". Notebooks of the first release have no inputs,
 * and results from other programs have at most a count and code.
 * @typedef {object} Run
 * @property {number | null} count the execution count that it describes
 * @property {string} code a hash of the code that ran
 * @property {string} [kernel] names the life of the kernel that ran it
 * @property {number} [seconds] set once it has ended
 * @property {string[]} [defines] as in kernel.Result; set if the code compiled
 * @property {string[]} [reads] likewise
 * @property {string[]} [changes] likewise
 * @property {Stamps} [inputs] what it depended on, as the kernel held it then; "" for what was unknown
 * @property {string} [draw] tells this run from others of the same code and inputs, if it failed, or read a file, say
 * @property {import("../editor/editor.js").Fault[]} [faults]
 * @property {string[]} [redefined] for a run without inputs: the names behind its results that have been defined since
 *
 * @typedef {Record<string, string>} Stamps by name, for its value; and by ":name", for its declaration
 */

/** Returns the record of the run whose results the cell shows. Other programs run cells and leave ours behind. @param {Cell} cell @returns {Run | undefined} */
export function lastRun(cell) {
  const run = cell.metadata.walkbook;
  return run && cell.execution_count != null && run.count === cell.execution_count ? run : undefined;
}

/** Like lastRun, but gives results from elsewhere a record first. @param {Cell} cell @param {string} code that they came from */
export function ensureRun(cell, code) {
  if (cell.execution_count != null && !lastRun(cell)) cell.metadata.walkbook = { count: cell.execution_count, code: hash(code) };
  return lastRun(cell);
}

/** Notes that a cell's results came from the code before an edit, which has moved the places of its errors. @param {Cell} cell @param {string} before */
export function noteEdit(cell, before) {
  if (before !== cell.source) delete ensureRun(cell, before)?.faults;
}

/** @param {Cell} cell */
export function isEdited(cell) {
  const run = lastRun(cell);
  return Boolean(run) && run?.code !== guess(cell).hash;
}

/** Reports whether a cell's results are from an earlier kernel. @param {Cell} cell @param {string} life the present kernel's, if known */
export const isEarlier = (cell, life) => Boolean(life) && cell.execution_count != null && lastRun(cell)?.kernel !== life;

/** Reports whether a run's record says what went in and what came out. @param {Run | undefined} run @returns {run is Run & {inputs: Stamps}} */
export const isStamped = (run) => Boolean(run?.inputs && run.defines);

/** Returns the name in a key of Stamps. @param {string} key */
export const nameOf = (key) => key.replace(/^:/, "");

/** Returns the hash of the code that made a value. @param {string} stamp */
export const makerOf = (stamp) => stamp.split(".")[0];

/**
 * Returns the stamps of what a run depends on. If it did not use a variable's value, only the declaration matters.
 * @param {string[]} reads @param {string[]} needs @param {Stamps} held by the kernel
 */
export function inputsOf(reads, needs, held) {
  const keys = [...needs, ...reads.filter((name) => !needs.includes(name)).map((name) => `:${name}`)];
  return Object.fromEntries(keys.map((key) => [key, Object.hasOwn(held, key) ? held[key] : ""]));
}

/**
 * Reports whether a run depends on a name that its code does not lead to: a method of a type that it uses,
 * or a variable that shares memory with one that it changes. A cell further down may have made those.
 * @param {Run} run @param {string} key
 */
export const isIndirect = (run, key) => !run.reads?.includes(nameOf(key));

/** @type {WeakMap<Run, Stamps>} */
const outputs = new WeakMap();

/** Returns the stamps of all that a finished run set. @param {Run} run @returns {Stamps} */
export function outputsOf(run) {
  const known = outputs.get(run);
  if (known) return known;
  const { code, draw, defines = [], reads = [], changes = [], inputs = {} } = run;
  // A variable that only shares memory has no part in the other values.
  const causes = Object.keys(inputs).filter((key) => !isIndirect(run, key) || !changes.includes(key)).sort();
  const origin = [draw, ...causes.map((key) => inputs[key])].join();
  const declared = defines.filter((name) => !reads.includes(name));
  const stamps = Object.fromEntries([
    ...declared.flatMap((name) => [[name, `${code}.${checksum(origin)}`], [`:${name}`, code]]),
    ...changes.map((name) => [name, `${code}.${checksum(origin + (inputs[name] ?? ""))}`]),
  ]);
  outputs.set(run, stamps);
  return stamps;
}

/** Returns the names that a cell's last run read, or else those that its text seems to. @param {Cell} cell */
export const namesRead = (cell) => lastRun(cell)?.reads ?? guess(cell).reads;

/** Returns the names that a cell's last run set, or else those that its text seems to. @param {Cell} cell */
export const namesSet = (cell) => lastRun(cell)?.defines ?? guess(cell).sets;
