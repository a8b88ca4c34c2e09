// Running the stale cells, so that the notebook shows and the kernel holds what a run from the top would give.
//
// The stale cells alone are not enough. Those that depend on them must follow. And a stale cell must find its inputs
// as the cells above leave them: before "xs = append(xs, 2)" runs again, the cell that made xs has to.

import { isEarlier, isEdited, isIndirect, isStamped, lastRun, namesRead, namesSet, outputsOf } from "./runs.js";
import { staleReasons } from "./stale.js";
import { guess } from "./words.js";

/** @typedef {import("./model.js").Cell} Cell */

/** What an edited cell reads and sets is known only once it has run, so a plan may leave work for another. */
const maxRounds = 8;

/**
 * Resolves to the reasons of the stale cells that running cannot mend. A failure or an edit ends it early, with none.
 * @param {import("./model.js").Notebook} notebook @param {import("./runner.js").Runner} runner
 */
export async function refresh(notebook, runner) {
  const text = () => JSON.stringify(notebook.cells.map((cell) => cell.source));
  const reasons = () => staleReasons(notebook.cells, (cell) => runner.isRunning(cell));
  const asked = text();
  let last = "";
  for (let round = 0; round < maxRounds; round++) {
    const stale = reasons();
    const cells = plan(notebook.cells, stale, runner.held, runner.life);
    const state = JSON.stringify([cells.map((cell) => cell.id), [...stale.values()]]);
    if (!cells.length || state === last) break;
    last = state;
    runner.run(cells);
    if (!(await runner.succeeds()) || text() !== asked) return [];
  }
  return [...reasons().values()];
}

/**
 * Returns the cells to run, in order.
 * @param {Cell[]} all @param {Map<Cell, string>} stale @param {import("./runs.js").Stamps} held by the kernel @param {string} life
 */
function plan(all, stale, held, life) {
  const cells = all.filter((cell) => cell.cell_type === "code" && (cell.source.trim() || stale.has(cell)));
  const lastStale = cells.findLastIndex((cell) => stale.has(cell));
  const chosen = new Set(cells.filter((cell, i) => stale.has(cell) || (i < lastStale && cell.execution_count == null)));
  for (let size = -1; size < chosen.size; ) {
    size = chosen.size;
    // Imports and files have no stamps, so a cell from an earlier kernel needs all of those above it.
    const lastEarlier = cells.findLastIndex((cell) => chosen.has(cell) && isEarlier(cell, life));
    for (const cell of cells.slice(0, lastEarlier + 1)) if (isEarlier(cell, life)) chosen.add(cell);
    rehearse(cells, chosen, stale, held, life);
  }
  return cells.filter((cell) => chosen.has(cell));
}

/**
 * Follows a run of the chosen cells, and adds those that it turns out to need.
 * @param {Cell[]} cells @param {Set<Cell>} chosen @param {Map<Cell, string>} stale
 * @param {import("./runs.js").Stamps} held @param {string} life
 */
function rehearse(cells, chosen, stale, held, life) {
  /** What the kernel holds at each point. A value whose stamp is not yet known goes by its cell. @type {Map<string, string | Cell>} */
  const kernel = new Map(Object.entries(held));
  /** What a run from the top would leave there. @type {Map<string, {cell: Cell, value: string | Cell, isNew: boolean}>} */
  const wanted = new Map();
  const restore = (/** @type {string} */ key) => {
    const want = wanted.get(key);
    if (want && want.value !== kernel.get(key)) chosen.add(want.cell);
  };

  for (const cell of cells) {
    const run = lastRun(cell);
    const { inputs, outputs } = flowOf(cell);
    const hasNewInputs = cell.execution_count != null && inputs.some((key) => wanted.get(key)?.isNew);
    if (hasNewInputs) chosen.add(cell);
    const runs = chosen.has(cell);
    if (runs) inputs.forEach(restore);
    const drawsAgain = Boolean(run?.draw) && run?.kernel === life;
    const isNew = runs && (hasNewInputs || stale.has(cell) || cell.execution_count == null || drawsAgain);
    for (const key of outputs) {
      const value = !isNew && isStamped(run) ? outputsOf(run)[key] : cell;
      const madeBelow = run?.changes?.includes(key) && isIndirect(run, key) && !wanted.has(key);
      if (!madeBelow) wanted.set(key, { cell, value, isNew });
      if (runs) kernel.set(key, value);
    }
  }
  // The next cell that the user writes should find the variables as the whole notebook leaves them.
  for (const [key, { cell }] of wanted) if (lastRun(cell)?.kernel === life && isStamped(lastRun(cell))) restore(key);
}

/** Returns the keys of the stamps that a cell would take and give if it ran now, as far as that is known. @param {Cell} cell */
function flowOf(cell) {
  const run = lastRun(cell);
  const inputs = isStamped(run) ? Object.keys(run.inputs) : namesRead(cell);
  const outputs = isStamped(run) ? Object.keys(outputsOf(run)) : namesSet(cell);
  if (!isEdited(cell)) return { inputs, outputs };
  const { reads, sets } = guess(cell);
  return { inputs: [...inputs, ...reads], outputs: [...outputs, ...sets] };
}
