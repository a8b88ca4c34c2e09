// Reading the data that package chart stores beside a figure. Its side of the format is stdlib/chart/live.go.
// Places are in points from the figure's top left corner. A file may hold anything, so what cannot be drawn throws here.

/**
 * @typedef {{left: number, top: number, right: number, bottom: number}} Box
 * @typedef {{name: string, values: string[]}} Field
 *
 * @typedef {object} Marks points, which have no width or height, or boxes
 * @property {string} name
 * @property {boolean} grid there is a box for each column and row, and the first two fields are theirs
 * @property {Float64Array} left
 * @property {Float64Array} top
 * @property {Float64Array} right
 * @property {Float64Array} bottom
 * @property {Field[]} fields
 *
 * @typedef {{color: string, opacity: number, width: number, arrow: number, edges: number[]}} Pen
 * @typedef {{text: string, width: number, place: Float64Array, remark: boolean}} Tag a label; its place is x and y of its mark, its middle and its line's ends
 *
 * @typedef {object} Network
 * @property {string} key the same for two drawings of the same nodes in the same places
 * @property {Box} area
 * @property {Box | undefined} cropped
 * @property {string[]} names
 * @property {Float64Array} x
 * @property {Float64Array} y
 * @property {Float64Array} radius
 * @property {string[]} colors
 * @property {boolean[]} squares
 * @property {Field[]} fields
 * @property {number[]} order the nodes, from the highest score down
 * @property {number[]} from for each edge
 * @property {number[]} to
 * @property {number[][]} edgesAt for each node
 * @property {Field | undefined} weight for each edge
 * @property {Pen[]} pens
 * @property {Pen[]} penOf each edge
 * @property {Tag[]} tags
 * @property {boolean} inside names are written within the nodes
 * @property {boolean} directed
 *
 * @typedef {{width: number, height: number, foreign: boolean, backdrop: string | undefined, marks: Marks[], networks: Network[]}} Figure
 */

/** Returns nothing for the data of a later release. @param {any} data @returns {Figure | undefined} */
export function readFigure(data) {
  if (data.version !== 1) return undefined;
  const { width, height } = data;
  insist([width, height].every((side) => side >= 72 && side <= 30 * 72), "size");
  return {
    width, height, foreign: Boolean(data.foreign), backdrop: data.backdrop,
    marks: (data.marks ?? []).map(readMarks), networks: (data.networks ?? []).map(readNetwork),
  };
}

/** @param {boolean} holds @param {string} what */
function insist(holds, what) {
  if (!holds) throw new Error(`the figure's data has a bad ${what}`);
}

/** A blank is NaN. @param {string} list */
const numbers = (list) => Float64Array.from(list.split(","), parseFloat);

/** @param {string} list */
function readBox(list) {
  const [left, top, right, bottom] = numbers(list);
  insist(left >= 0 && top >= 0 && right > left && bottom > top && Math.max(right, bottom) <= 30 * 72, "area");
  return { left, top, right, bottom };
}

/** @param {any} field @returns {Field} */
const readField = ({ name, values }) => ({ name: String(name), values: values.split("\n") });

/** @param {any} data @returns {Marks} */
function readMarks(data) {
  const left = numbers(data.x), top = numbers(data.y);
  return {
    name: String(data.name ?? ""), grid: Boolean(data.grid), fields: data.fields.map(readField),
    left, top, right: data.right ? numbers(data.right) : left, bottom: data.bottom ? numbers(data.bottom) : top,
  };
}

/** @param {any} data @returns {Network} */
function readNetwork(data) {
  /** @type {string[]} */
  const names = data.names.split("\n"), looks = data.color.split(",");
  const [x, y, radius, order] = [data.x, data.y, data.radius, data.order].map(numbers);
  const isNode = (/** @type {number} */ i) => names[i] !== undefined;
  insist([looks, x, y, radius, order].every((list) => list.length === names.length) && order.every(isNode), "list of nodes");
  insist(radius.every((r) => r >= 0 && r < 100), "radius");

  const { from, to } = readEdges(data.targets);
  insist(from.every(isNode) && to.every(isNode), "list of edges");
  /** @type {Pen[]} */
  const pens = data.pens.map((/** @type {any} */ pen) => ({ color: `#${pen.color}`, opacity: +pen.opacity, width: +pen.width, arrow: +pen.arrow || 0, edges: [] }));
  const penNumbers = data.pen ? numbers(data.pen) : undefined;
  const penOf = from.map((_, edge) => pens[penNumbers?.[edge] ?? 0]);
  /** @type {number[][]} */
  const edgesAt = names.map(() => []);
  for (const [edge, pen] of penOf.entries()) {
    pen.edges.push(edge);
    edgesAt[from[edge]].push(edge);
    edgesAt[to[edge]].push(edge);
  }
  return {
    key: String(data.key), area: readBox(data.area), cropped: data.cropped ? readBox(data.cropped) : undefined,
    names, x, y, radius, order: [...order], fields: data.fields.map(readField),
    colors: looks.map((/** @type {string} */ look) => `#${look.slice(0, 6)}`), squares: looks.map((/** @type {string} */ look) => look.endsWith("s")),
    from, to, edgesAt, pens, penOf, weight: data.weight && readField(data.weight),
    tags: (data.tags ?? []).map((/** @type {any} */ tag) => ({ text: String(tag.text), width: +tag.width, place: numbers(tag.place), remark: Boolean(tag.remark) })),
    inside: Boolean(data.inside), directed: Boolean(data.directed),
  };
}

/** @param {string} targets of each node */
function readEdges(targets) {
  /** @type {number[]} */
  const from = [], to = [];
  for (const [node, list] of targets.split(",").entries()) {
    for (const target of list ? list.split(" ") : []) {
      from.push(node);
      to.push(Number(target));
    }
  }
  return { from, to };
}
