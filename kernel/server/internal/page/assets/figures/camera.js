// Which part of a network is in view.

const closest = 200;

/** A camera never changes. It shows the figure's point (x, y) at (zoom·x + dx, zoom·y + dy). */
export class Camera {
  constructor(zoom = 1, dx = 0, dy = 0) {
    this.zoom = zoom;
    this.dx = dx;
    this.dy = dy;
  }

  get isHome() {
    return this.zoom === 1 && this.dx === 0 && this.dy === 0;
  }

  /** @param {number} x */
  x(x) {
    return this.zoom * x + this.dx;
  }

  /** @param {number} y */
  y(y) {
    return this.zoom * y + this.dy;
  }

  /** @param {number} dx @param {number} dy */
  moved(dx, dy) {
    return new Camera(this.zoom, this.dx + dx, this.dy + dy);
  }

  /** Keeps what is shown at (x, y) where it is. @param {number} factor @param {number} x @param {number} y */
  zoomed(factor, x, y) {
    const zoom = Math.max(0.1, Math.min(this.zoom * factor, closest)), by = zoom / this.zoom;
    return new Camera(zoom, x + by * (this.dx - x), y + by * (this.dy - y));
  }
}

export const home = new Camera();

/** Where a camera sees a network's nodes. */
export class Sight {
  /** @param {import("./data.js").Network} network @param {Camera} camera */
  constructor(network, camera) {
    this.network = network;
    this.camera = camera;
    /** Marks grow more slowly than the distances between them, so that zooming in parts a crowd. */
    this.growth = Math.min(camera.zoom ** 0.35, network.inside ? 1 : 4);
    /** What XRange and YRange cut off comes into view once the reader moves. */
    this.window = (camera.isHome && network.cropped) || network.area;
  }

  /** @param {number} node */
  x(node) {
    return this.camera.x(this.network.x[node]);
  }

  /** @param {number} node */
  y(node) {
    return this.camera.y(this.network.y[node]);
  }

  /** @param {number} node */
  radius(node) {
    return this.growth * this.network.radius[node];
  }

  /** @param {number} node */
  shows(node) {
    const x = this.x(node), y = this.y(node), { left, top, right, bottom } = this.window;
    const margin = this.window === this.network.area ? this.radius(node) : 0.01;
    return x >= left - margin && x <= right + margin && y >= top - margin && y <= bottom + margin;
  }
}
