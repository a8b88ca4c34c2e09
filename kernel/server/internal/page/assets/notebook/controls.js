// The views of controls: a slider, a choice, a checkbox and a text box, and the box that holds them.

import { arrange, fill, h, setText } from "../lib/dom.js";

/** @typedef {import("./widgets.js").Model} Model */
/** @typedef {import("./widgets.js").State} State */

/**
 * Makes a control's fields, and a function that shows a state in them.
 * @typedef {(move: (state: State) => void) => {fields: HTMLElement[], show: (state: State) => void}} Maker
 */

/** By the name of the model. @type {Record<string, Maker>} */
const makers = { FloatSliderModel: slider, DropdownModel: choice, CheckboxModel: checkbox, TextModel: textBox };

/**
 * Draws a box of controls, and keeps it up to date until the signal aborts.
 * @param {Model} box @param {import("./widgets.js").Widgets} widgets @param {AbortSignal} signal
 */
export function drawControls(box, widgets, signal) {
  const element = h("div.controls", { role: "group", "aria-label": "Controls" });
  /** @type {Map<Model, HTMLElement>} */
  const views = new Map();
  function update() {
    const models = controlsOf(box, widgets).filter((model) => model !== undefined).filter((model) => Object.hasOwn(makers, model.known._model_name));
    for (const model of models) if (!views.has(model)) views.set(model, drawControl(model, widgets, signal));
    arrange(element, models.map((model) => /** @type {HTMLElement} */ (views.get(model))));
  }
  box.addEventListener("change", update, { signal });
  update();
  return element;
}

/** A control is undefined until its state has come. @param {Model} box @param {import("./widgets.js").Widgets} widgets @returns {(Model | undefined)[]} */
export const controlsOf = (box, widgets) => (box.known.children ?? []).map((/** @type {string} */ id) => widgets.get(id));

/** @param {Model} model @param {import("./widgets.js").Widgets} widgets @param {AbortSignal} signal */
function drawControl(model, widgets, signal) {
  const { fields, show } = makers[model.known._model_name]((state) => widgets.move(model, state));
  const name = h("span.name");
  const element = h("label.control", {}, name, h("span.fields", {}, ...fields));
  function update() {
    const { state } = model;
    setText(name, state.description ?? "");
    for (const field of fields) field.ariaLabel = state.description ?? "";
    element.classList.toggle("waiting", Boolean(model.sent));
    show(state);
  }
  model.addEventListener("change", update, { signal });
  element.addEventListener("focusout", update); // to take back what was typed and not entered
  update();
  return element;
}

/** A slider has a box beside it, which shows the exact value and takes one between the stops. @type {Maker} */
function slider(move) {
  const range = h("input", { type: "range" });
  const exact = h("input", { type: "number", step: "any", required: true });
  range.oninput = () => move({ value: range.valueAsNumber });
  exact.onchange = () => exact.reportValidity() && move({ value: exact.valueAsNumber });
  let shown = NaN;
  return {
    fields: [range, exact],
    show({ min, max, step, value }) {
      Object.assign(range, { min, max, step });
      Object.assign(exact, { min, max });
      if (range.valueAsNumber !== value) range.value = value;
      if (value !== shown || document.activeElement !== exact) exact.value = String(Number(Number(value).toPrecision(12)));
      shown = value;
    },
  };
}

/** @type {Maker} */
function choice(move) {
  const select = h("select");
  select.onchange = () => move({ index: select.selectedIndex });
  let shown = "";
  return {
    fields: [select],
    show({ _options_labels: options, index }) {
      if (JSON.stringify(options) !== shown) fill(select, ...options.map((/** @type {string} */ option) => h("option", {}, option)));
      shown = JSON.stringify(options);
      if (select.selectedIndex !== index) select.selectedIndex = index;
    },
  };
}

/** @type {Maker} */
function checkbox(move) {
  const input = h("input", { type: "checkbox" });
  input.onchange = () => move({ value: input.checked });
  return {
    fields: [input],
    show({ value }) {
      input.checked = value;
    },
  };
}

/** @type {Maker} */
function textBox(move) {
  const input = h("input", { type: "text", spellcheck: "false", autocomplete: "off" });
  input.oninput = () => move({ value: input.value });
  return {
    fields: [input],
    show({ value }) {
      if (input.value !== value) input.value = value; // setting it moves the caret
    },
  };
}
