// Drawing a network on a canvas, as one camera sees it. At home it looks as package chart draws it.

import { Sight } from "./camera.js";
import { ink, muted, paper } from "./palette.js";

/** @typedef {import("./data.js").Network} Network @typedef {import("./data.js").Box} Box @typedef {import("./data.js").Pen} Pen */

const typeface = '"Liberation Sans", Arial, Helvetica, sans-serif';
const rim = 0.35;
/** Edges are stroked a few at a time: the cost of one path grows faster than its length. */
const batch = 64;

export class Painter extends Sight {
  /**
   * @param {CanvasRenderingContext2D} context whose canvas covers the network's area
   * @param {Network} network @param {import("./camera.js").Camera} camera @param {import("./palette.js").Palette} palette
   */
  constructor(context, network, camera, palette) {
    super(network, camera);
    this.context = context;
    this.palette = palette;
    const { left, top, right } = network.area;
    this.pixelsPerPoint = context.canvas.width / (right - left);
    context.setTransform(this.pixelsPerPoint, 0, 0, this.pixelsPerPoint, -left * this.pixelsPerPoint, -top * this.pixelsPerPoint);
  }

  /** Draws everything, and pauses often, for a caller that must not keep the page waiting. */
  *all() {
    const pens = [];
    for (const pen of this.network.pens) {
      pens.push({ pen, edges: pen.edges.filter((edge) => this.#mayShow(edge)) });
      yield;
    }
    // Thousands of edges at their full opacity would be one flat colour, in which the nodes were lost.
    const crowd = pens.reduce((sum, { edges }) => sum + edges.length, 1);
    const thinning = Math.min(1, (9000 / crowd) ** 0.7);
    for (const { pen, edges } of pens) {
      const opacity = pen.opacity * (pen.width > 0.5 ? 1 : thinning);
      for (let at = 0; at < edges.length; at += batch) {
        this.edges(edges.slice(at, at + batch), pen, pen.color, opacity, pen.width * this.growth);
        yield;
      }
    }
    this.#fade(Math.max(0.5, Math.min((1200 / crowd) ** 0.5, 1)));
    const shown = this.network.order.filter((node) => this.shows(node));
    for (let rank = shown.length - 1; rank >= 0; rank--) {
      this.node(shown[rank]);
      if (rank % batch === 0) yield;
    }
    // The figure's own labels were placed for its own scale.
    const zoomed = Math.abs(Math.log(this.camera.zoom)) > 0.2;
    for (const tag of this.network.tags) if (!zoomed || tag.remark) this.#tag(tag);
    if (zoomed) this.names(shown.slice(0, this.camera.zoom > 1 ? 25 : this.network.tags.length), shown);
  }

  /** Makes all that has been drawn fainter. @param {number} opacity */
  #fade(opacity) {
    const { context } = this;
    if (opacity === 1) return;
    context.save();
    context.resetTransform();
    context.globalCompositeOperation = "destination-out";
    context.fillStyle = `rgb(0 0 0 / ${1 - opacity})`;
    context.fillRect(0, 0, context.canvas.width, context.canvas.height);
    context.restore();
  }

  /** Rules out an edge whose ends are both beyond one side, or that has an end with no place. @param {number} edge */
  #mayShow(edge) {
    const from = this.network.from[edge], to = this.network.to[edge], { left, top, right, bottom } = this.window;
    const x1 = this.x(from), x2 = this.x(to), y1 = this.y(from), y2 = this.y(to);
    return Math.max(x1, x2) >= left && Math.min(x1, x2) <= right && Math.max(y1, y2) >= top && Math.min(y1, y2) <= bottom;
  }

  /** @param {number[]} edges @param {Pen} pen @param {string} color @param {number} opacity @param {number} width */
  edges(edges, pen, color, opacity, width) {
    const { context, network, window } = this, heads = new Path2D();
    context.save();
    context.beginPath();
    context.rect(window.left, window.top, window.right - window.left, window.bottom - window.top);
    if (window !== network.area) context.clip();
    context.beginPath();
    for (const edge of edges) {
      const from = network.from[edge], to = network.to[edge];
      if (Number.isNaN(network.x[from] + network.x[to])) continue;
      const [x, y] = pen.arrow ? this.#arrowhead(heads, from, to, Math.max(pen.arrow, 2.4 * width)) : [this.x(to), this.y(to)];
      context.moveTo(this.x(from), this.y(from));
      context.lineTo(x, y);
    }
    context.globalAlpha = opacity;
    context.strokeStyle = this.palette(color);
    // A line of up to one pixel is drawn many times faster than a wider one.
    context.lineWidth = pen.width < 0.3 && network.from.length > 5000 ? Math.min(width, 0.99 / this.pixelsPerPoint) : width;
    context.stroke();
    context.globalAlpha = 1;
    context.fillStyle = this.palette(muted);
    if (pen.arrow) context.fill(heads);
    context.restore();
  }

  /** Returns where the shaft must end. @param {Path2D} heads @param {number} from @param {number} to @param {number} size */
  #arrowhead(heads, from, to, size) {
    const x = this.x(to), y = this.y(to), gap = this.radius(to) + 0.5;
    const length = Math.hypot(x - this.x(from), y - this.y(from));
    if (length <= gap) return [x, y];
    const alongX = (x - this.x(from)) / length, alongY = (y - this.y(from)) / length;
    const back = (/** @type {number} */ by, aside = 0) => /** @type {const} */ ([x - by * alongX - aside * alongY, y - by * alongY + aside * alongX]);
    heads.moveTo(...back(gap));
    heads.lineTo(...back(gap + size, 0.38 * size));
    heads.lineTo(...back(gap + size, -0.38 * size));
    return back(Math.min(length, gap + 0.8 * size));
  }

  /** @param {number} node @param {number} outline */
  node(node, outline = this.radius(node) > 2 ? rim : 0) {
    const { network } = this, color = network.colors[node];
    if (outline) this.#shape(node, this.radius(node) + outline, ink);
    this.#shape(node, this.radius(node), color);
    if (!network.inside) return;
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
    this.#write(network.names[node], this.x(node), this.y(node), 9, 3 * red + 6 * green + blue > 1300 ? "#111111" : "#fefefe", 13);
  }

  /** @param {number} node @param {number} radius @param {string} color */
  #shape(node, radius, color) {
    const { context } = this, half = (radius * Math.sqrt(Math.PI)) / 2;
    context.fillStyle = this.palette(color);
    if (this.network.squares[node] || radius * this.pixelsPerPoint < 1.2) { // so small a disc looks the same, and is slower
      return context.fillRect(this.x(node) - half, this.y(node) - half, 2 * half, 2 * half);
    }
    context.beginPath();
    context.arc(this.x(node), this.y(node), radius, 0, 2 * Math.PI);
    context.fill();
  }

  /** @param {import("./data.js").Tag} tag */
  #tag({ text, width, place }) {
    const { context } = this;
    const dx = this.camera.x(place[0]) - place[0], dy = this.camera.y(place[1]) - place[1];
    const [, , x, y, fromX, fromY, toX, toY] = place.map((value, i) => value + (i % 2 ? dy : dx));
    if (place.length > 4) {
      context.strokeStyle = context.fillStyle = this.palette(ink);
      context.lineWidth = 0.5;
      context.beginPath();
      context.moveTo(fromX, fromY);
      context.lineTo(toX, toY);
      context.stroke();
      context.beginPath();
      context.arc(fromX, fromY, 0.8, 0, 2 * Math.PI);
      context.fill();
    }
    this.#label(text, x, y, width || this.#width(text) + 2);
  }

  /** Names each of some nodes that has room beside it, clear of other names and of the obstacles. @param {number[]} nodes @param {number[]} obstacles */
  names(nodes, obstacles) {
    if (this.network.inside) return;
    const taken = obstacles.filter((node) => this.radius(node) > 1.8).slice(0, 1500).map((node) => around(this.x(node), this.y(node), this.radius(node), this.radius(node)));
    const { area } = this.network;
    for (const node of nodes) {
      const name = this.network.names[node], text = name.length > 32 ? `${name.slice(0, 31)}…` : name;
      const halfWidth = this.#width(text) / 2 + 1, gap = this.radius(node) + 1.5;
      const free = [[1, 0], [-1, 0], [0, -1], [0, 1]]
        .map(([across, down]) => around(this.x(node) + across * (gap + halfWidth), this.y(node) + down * (gap + 4.5), halfWidth, 4.5))
        .find((box) => box.left >= area.left && box.right <= area.right && box.top >= area.top && box.bottom <= area.bottom && !taken.some((other) => overlap(box, other)));
      if (!free) continue;
      taken.push(free);
      if (this.radius(node) <= 2) this.node(node, rim); // so that it is plain which speck is meant
      this.#label(text, free.left + halfWidth, free.top + 4.5, 2 * halfWidth);
    }
  }

  /** @param {string} text */
  #width(text) {
    this.context.font = `80px ${typeface}`; // at its true size the letters' widths would be rounded
    return this.context.measureText(text).width / 10;
  }

  /** @param {string} text @param {number} x of its middle @param {number} y @param {number} width to which a wider font is squeezed */
  #label(text, x, y, width) {
    const { context } = this;
    context.globalAlpha = 0.8;
    context.fillStyle = this.palette(paper);
    context.fillRect(x - width / 2, y - 4.5, width, 9);
    context.globalAlpha = 1;
    this.#write(text, x, y, 8, ink, width - 2);
  }

  /** @param {string} text @param {number} x of its middle @param {number} y @param {number} size @param {string} color @param {number} width at most */
  #write(text, x, y, size, color, width) {
    const { context } = this;
    context.font = `${size}px ${typeface}`;
    context.textAlign = "center";
    context.textRendering = "geometricPrecision";
    context.fillStyle = this.palette(color);
    context.fillText(text, x, y + 0.35 * size, width);
  }

  /** Draws a node, its edges and its neighbours over all else. @param {number} node @param {number[]} neighbours from the highest score down */
  highlight(node, neighbours) {
    const { network } = this, edges = network.edgesAt[node];
    const least = edges.length > 100 ? 0.5 : 0.9;
    for (const edge of edges) {
      const pen = network.penOf[edge];
      this.edges([edge], pen, muted, 0.9, Math.max(least, pen.width * this.growth));
    }
    const shown = neighbours.filter((other) => this.shows(other));
    for (const other of shown.toReversed()) this.node(other, rim);
    if (this.shows(node)) this.node(node, 1.4);
    this.names([node, ...shown.slice(0, 20)].filter((other) => this.shows(other)), [node, ...shown]);
  }
}

/** @param {number} x @param {number} y @param {number} halfWidth @param {number} halfHeight @returns {Box} */
const around = (x, y, halfWidth, halfHeight) => ({ left: x - halfWidth, top: y - halfHeight, right: x + halfWidth, bottom: y + halfHeight });

/** @param {Box} a @param {Box} b */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
