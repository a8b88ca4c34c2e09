// Merging two versions of a notebook, cell by cell, so that no text of either is lost.

import { freshCopy } from "./model.js";

/** @typedef {import("./model.js").Cell} Cell */

/** Compares JSON values, whatever the order of their keys. @param {any} a @param {any} b @returns {boolean} */
export function equal(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  return Object.keys({ ...a, ...b }).every((key) => equal(a[key], b[key]));
}

/** @param {Cell | undefined} a @param {Cell | undefined} b */
const sameText = (a, b) => a?.source === b?.source && a?.cell_type === b?.cell_type;

/** Reports whether two versions have the same cells, in order, with the same text. @param {Cell[]} a @param {Cell[]} b */
export const sameTexts = (a, b) => a.length === b.length && a.every((cell, i) => cell.id === b[i].id && sameText(cell, b[i]));

/** @param {Cell[]} cells */
const byID = (cells) => new Map(cells.map((cell) => [cell.id, cell]));

/**
 * Merges our cells and theirs, both of which grew from base. A cell that one side deleted and the other edited stays.
 * Where both edited a cell, theirs follows ours as a new cell, which is also listed in `conflicts`.
 * @param {Cell[]} base @param {Cell[]} ours @param {Cell[]} theirs
 * @param {(cell: Cell) => boolean} running whether we are receiving a cell's outputs now
 */
export function merge(base, ours, theirs, running = () => false) {
  const [was, mine, other] = [base, ours, theirs].map(byID);
  /** @type {Cell[]} */
  const conflicts = [];
  const cells = mergeOrder(base, ours, theirs).flatMap((id) => {
    const [b, o, t] = [was.get(id), mine.get(id), other.get(id)];
    if (!o || !t) {
      const only = o ?? t;
      return only && !sameText(only, b) ? [only] : [];
    }
    const cell = mergeCell(b, o, t, running(o));
    if (sameText(o, t) || sameText(o, b) || sameText(t, b)) return [cell];
    const copy = freshCopy(t);
    copy.metadata.tags = [...new Set([...(copy.metadata.tags ?? []), "conflict"])];
    conflicts.push(copy);
    return [cell, copy];
  });
  return { cells, conflicts };
}

/** Takes the text, and apart from it the results, from the side that changed them. @param {Cell | undefined} b @param {Cell} o @param {Cell} t @param {boolean} running */
function mergeCell(b, o, t, running) {
  const text = sameText(o, b) ? t : o;
  if (o.cell_type !== t.cell_type) return text;
  const results = (/** @type {Cell | undefined} */ cell) => [cell?.outputs, cell?.execution_count];
  const ran = running || !equal(results(o), results(b)) ? o : t;
  const metadata = { ...t.metadata };
  for (const key of Object.keys({ ...b?.metadata, ...o.metadata })) {
    if (!equal(o.metadata[key], b?.metadata[key])) metadata[key] = o.metadata[key];
  }
  if (!equal(results(o), results(t))) metadata.walkbook = ran.metadata.walkbook; // the record of a run goes with its outputs
  const attachments = (o.attachments || t.attachments) && { attachments: { ...t.attachments, ...o.attachments } };
  return { ...t, ...ran, ...attachments, source: text.source, metadata };
}

/**
 * Lists the ids of both sides in their order if we moved no cell, else in ours.
 * A cell that only the other side has comes after the one that it follows there.
 * @param {Cell[]} base @param {Cell[]} ours @param {Cell[]} theirs
 */
function mergeOrder(base, ours, theirs) {
  const common = (/** @type {Cell[]} */ a, /** @type {Map<string, Cell>} */ b) => a.map((cell) => cell.id).filter((id) => b.has(id));
  const [lead, rest] = equal(common(ours, byID(base)), common(base, byID(ours))) ? [theirs, ours] : [ours, theirs];
  const order = lead.map((cell) => cell.id);
  const placed = new Set(order);
  rest.forEach((cell, i) => {
    if (!placed.has(cell.id)) order.splice(i ? order.indexOf(rest[i - 1].id) + 1 : 0, 0, cell.id);
  });
  return order;
}
