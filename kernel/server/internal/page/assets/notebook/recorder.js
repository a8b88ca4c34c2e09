// Turning a kernel's messages into a cell's outputs.

import { isTransient } from "./model.js";
import { modelOf } from "./widgets.js";

/** @typedef {import("./model.js").Cell} Cell */
/** @typedef {import("./model.js").Output} Output */

export class Recorder {
  #notebook;
  /** The outputs that later messages may replace, by display id. @type {Map<string, {cell: Cell, output: Output}[]>} */
  #displays = new Map();
  /** The cells whose outputs go when the next one comes. @type {WeakSet<Cell>} */
  #clearDue = new WeakSet();

  /** @param {import("./model.js").Notebook} notebook */
  constructor(notebook) {
    this.#notebook = notebook;
  }

  /** @param {Cell} cell */
  begin(cell) {
    cell.outputs = [];
    this.#clearDue.delete(cell);
    for (const [id, places] of this.#displays) if (places.every((place) => place.cell === cell)) this.#displays.delete(id);
    this.#notebook.changed(cell);
  }

  /** @param {Cell} cell */
  end(cell) {
    cell.outputs = cell.outputs?.filter((output) => !isTransient(output));
    this.#notebook.changed(cell);
  }

  /** @param {Cell} cell @param {string} type @param {Record<string, any>} content */
  record(cell, type, content) {
    const { name, text, data, metadata = {}, execution_count, ename, evalue, traceback } = content;
    switch (type) {
      case "clear_output":
        if (content.wait) this.#clearDue.add(cell);
        else cell.outputs = [];
        break;
      case "stream": {
        const last = this.#clearDue.has(cell) ? undefined : cell.outputs?.at(-1);
        if (last?.output_type === "stream" && last.name === name) last.text += text;
        else this.#add(cell, { output_type: type, name, text });
        break;
      }
      case "display_data": {
        const output = this.#add(cell, { output_type: type, data, metadata });
        const id = content.transient?.display_id;
        this.update(content);
        if (id) this.#displays.set(id, [...(this.#displays.get(id) ?? []), { cell, output }]);
        break;
      }
      case "execute_result":
        this.#add(cell, { output_type: type, data, metadata, execution_count });
        break;
      case "error":
        this.#add(cell, { output_type: type, ename, evalue, traceback });
        break;
      default:
        return;
    }
    this.#notebook.changed(cell);
  }

  /** Replaces the outputs that have a message's display id. @param {Record<string, any>} content */
  update({ data, metadata = {}, transient }) {
    for (const { cell, output } of this.#displays.get(transient?.display_id) ?? this.#showing(modelOf({ data }))) {
      Object.assign(output, { data, metadata });
      this.#notebook.changed(cell);
    }
  }

  /** Finds the outputs that show a widget. A display id is not saved, so after a reload this is the way to them. @param {string | undefined} model */
  #showing(model) {
    if (!model) return [];
    return this.#notebook.cells.flatMap((cell) => (cell.outputs ?? []).filter((output) => modelOf(output) === model).map((output) => ({ cell, output })));
  }

  /** @param {Cell} cell @param {Output} output */
  #add(cell, output) {
    if (this.#clearDue.delete(cell)) cell.outputs = [];
    (cell.outputs ??= []).push(output);
    return output;
  }
}
