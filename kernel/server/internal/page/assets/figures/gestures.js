// Drags, pinches, the wheel and keys, as changes of camera.

import { home } from "./camera.js";

/** @typedef {import("./camera.js").Camera} Camera */

/**
 * @typedef {object} Steered
 * @property {(event: MouseEvent) => number[]} pointOf where an event is in the figure
 * @property {() => number[]} middle of the view
 * @property {(change: (camera: Camera) => Camera) => void} steer
 * @property {(event: PointerEvent) => void} hover
 * @property {(event: PointerEvent) => void} tap
 */

/** Lets drags, pinches, the wheel and keys on an element steer a view. @param {HTMLElement} element @param {Steered} view */
export function listenForGestures(element, view) {
  /** Where each pointer that is down was last. @type {Map<number, number[]>} */
  const down = new Map();
  let travelled = 0;

  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    travelled = down.size ? Infinity : 0;
    down.set(event.pointerId, view.pointOf(event));
  });
  element.addEventListener("pointermove", (event) => {
    const last = down.get(event.pointerId);
    if (!last) return view.hover(event);
    const [x, y] = view.pointOf(event);
    travelled += Math.hypot(x - last[0], y - last[1]);
    down.set(event.pointerId, [x, y]);
    if (travelled < 3) return; // a hand shakes a little in a click
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    if (!other) return view.steer((camera) => camera.moved(x - last[0], y - last[1]));
    const spread = Math.hypot(x - other[0], y - other[1]) / Math.hypot(last[0] - other[0], last[1] - other[1]);
    if (Number.isFinite(spread)) view.steer((camera) => camera.zoomed(spread, other[0], other[1]));
  });
  element.addEventListener("pointerup", (event) => {
    if (down.delete(event.pointerId) && travelled < 3) view.tap(event);
  });
  element.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  element.addEventListener("dblclick", (event) => zoomAt(view.pointOf(event), event.shiftKey ? 0.5 : 2));

  // The wheel alone scrolls the notebook past a network, until that is clicked. A pinch on a touchpad comes with Ctrl.
  element.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && !element.parentElement?.matches(":focus-within")) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    zoomAt(view.pointOf(event), Math.exp(-Math.max(-0.35, Math.min(pixels / 100, 0.35))));
  }, { passive: false });

  element.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (step) view.steer((camera) => camera.moved(30 * step[0], 30 * step[1]));
    else if (factor) zoomAt(view.middle(), factor);
    else if (event.key === "0") view.steer(() => home);
    else return;
    event.preventDefault();
  });

  /** @param {number[]} point @param {number} factor */
  function zoomAt([x, y], factor) {
    view.steer((camera) => camera.zoomed(factor, x, y));
  }
}
