// Finding the point, bar or cell under the pointer.

/** @typedef {import("./data.js").Marks} Marks @typedef {import("./data.js").Box} Box @typedef {import("./tip.js").Account} Account */

/** How far from a mark the pointer may be, in points. */
const reach = 14;

/**
 * Returns the nearest mark, with an account of it and of those of other series that it hides.
 * @param {Marks[]} layers @param {number} x @param {number} y
 * @returns {{box: Box, accounts: Account[]} | undefined}
 */
export function marksAt(layers, x, y) {
  const found = layers.flatMap((marks) => (marks.grid ? cellAt(marks, x, y) : nearest(marks, x, y)) ?? []);
  found.sort((a, b) => a.distance - b.distance);
  if (!found.length) return undefined;
  const accounts = found.filter(({ distance }) => distance < found[0].distance + 0.25).slice(0, 6).map(({ account }) => account);
  return { box: found[0].box, accounts };
}

/** @param {Marks} marks @param {number} x @param {number} y */
function nearest(marks, x, y) {
  const { left, top, right, bottom } = marks;
  let best = -1, distance = reach;
  for (let i = 0; i < left.length; i++) {
    const gap = Math.hypot(Math.max(left[i] - x, 0, x - right[i]), Math.max(top[i] - y, 0, y - bottom[i]));
    if (gap < distance) [best, distance] = [i, gap];
  }
  if (best < 0) return undefined;
  const box = { left: left[best], top: top[best], right: right[best], bottom: bottom[best] };
  // A point that lies on a bar is found from a little way off, or the bar would always be nearer.
  return { distance: left === right ? distance - 4 : distance, box, account: account(marks, () => best) };
}

/** @param {Marks} marks @param {number} x @param {number} y */
function cellAt(marks, x, y) {
  const { left, top, right, bottom } = marks;
  const column = left.findIndex((edge, j) => edge <= x && x < right[j]);
  const row = top.findIndex((edge, i) => edge <= y && y < bottom[i]);
  if (column < 0 || row < 0) return undefined;
  const box = { left: left[column], top: top[row], right: right[column], bottom: bottom[row] };
  return { distance: 0, box, account: account(marks, (field) => [column, row][field] ?? row * left.length + column) };
}

/** @param {Marks} marks @param {(field: number) => number} index of the mark's value in each field @returns {Account} */
function account(marks, index) {
  return { title: marks.name, rows: marks.fields.map(({ name, values }, field) => [name, values[index(field)] ?? ""]) };
}
