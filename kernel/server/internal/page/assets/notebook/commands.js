// Everything that the user can ask of a notebook, with Jupyter's keys. The toolbar and the menu run these too.

import { askNewPath } from "../files/actions.js";
import { send } from "../lib/api.js";
import { confirm, toast } from "../lib/dialogs.js";
import { count, download, h } from "../lib/dom.js";
import { baseName, dirName } from "../lib/paths.js";
import { lasting } from "../lib/storage.js";
import { toggleTheme } from "../lib/theme.js";
import { showMenu } from "./menu.js";
import { freshCopy } from "./model.js";
import { refresh } from "./refresh.js";
import { findAndReplace } from "./replace.js";

/**
 * @typedef {object} Command
 * @property {string} name
 * @property {() => unknown} run
 * @property {string[]} [keys] that work on a selected cell, outside its editor; "D D" is two presses
 * @property {string[]} [always] keys that work in an editor too
 * @property {boolean} [unlisted] left out of the menu
 *
 * @typedef {import("./page.js").Parts} Parts
 * @typedef {import("./model.js").Cell} Cell
 */

/** @param {Parts} parts @returns {Command[]} */
export function commands(parts) {
  /** @type {Command[]} */
  const all = [
    ...running(parts), ...arranging(parts), ...writing(parts), ...filing(parts), ...moving(parts),
    { name: "Show or hide the side panel", always: ["Mod+B"], run: () => parts.panel.toggle() },
    { name: "Show or hide line numbers", keys: ["Shift+L", "L"], run: () => lasting.set("numbers", parts.cells.element.classList.toggle("numbered")) },
    { name: "Switch between light and dark", run: toggleTheme },
    { name: "Commands and keys", keys: ["H", "P", "?"], always: ["Mod+K"], unlisted: true, run: () => showMenu(all) },
  ];
  return all;
}

/** @param {Parts} parts @returns {Command[]} */
function running({ notebook, cells, runner, kernel, widgets }) {
  /** Runs the selection, and returns the index after it. */
  function runSelection() {
    const { first, cells: selected } = cells.selection;
    for (const cell of selected) cells.view(cell).close();
    runner.run(selected);
    return first + selected.length;
  }
  function runAndAdvance() {
    const next = runSelection();
    if (next < notebook.cells.length) cells.select(notebook.cells[next]);
    else cells.insert(next).edit();
  }
  function runInPlace() {
    cells.current.element.focus({ preventScroll: true });
    runSelection();
  }
  function runAll() {
    if (cells.current.type === "markdown") cells.select(cells.current.cell, { scroll: false });
    cells.current.close();
    runner.run(notebook.cells);
  }
  async function interrupt() {
    const withdrawn = kernel.withdraw();
    runner.withdraw(withdrawn);
    widgets.dropMoves(withdrawn);
    await kernel.interrupt();
  }
  /** @param {() => void} [then] */
  async function restart(then) {
    if (!(await confirm("Restart the kernel?", "Restart", h("p", {}, "All variables will be lost. The cells stay.")))) return;
    await kernel.restart();
    then?.();
  }
  async function runStale() {
    const [reason] = await refresh(notebook, runner);
    if (reason) toast(`Still stale: ${reason}.`, { action: { label: "Restart and run all", run: () => restart(runAll) } });
  }
  return [
    { name: "Run and go to the next cell", always: ["Shift+Enter"], run: runAndAdvance },
    { name: "Run and stay", always: ["Mod+Enter"], run: runInPlace },
    { name: "Run and insert a cell below", always: ["Alt+Enter"], run: () => cells.insert(runSelection()).edit() },
    { name: "Run all cells", always: ["Mod+Shift+Enter"], run: runAll },
    { name: "Run the stale cells", keys: ["Shift+R"], run: runStale },
    { name: "Run all cells above", run: () => runner.run(notebook.cells.slice(0, cells.selection.first)) },
    { name: "Run this cell and all below", run: () => runner.run(notebook.cells.slice(cells.selection.first)) },
    { name: "Interrupt", keys: ["I I"], run: interrupt },
    { name: "Restart the kernel", keys: ["0 0"], run: () => restart() },
    { name: "Restart and run all cells", run: () => restart(runAll) },
    { name: "Shut down the kernel", run: () => kernel.shutDown() },
    { name: "Show or hide the output", keys: ["O"], run: () => cells.selection.cells.forEach((cell) => cells.view(cell).toggleOutputs()) },
    { name: "Clear the output", run: () => cells.selection.cells.forEach((cell) => runner.clearOutputs(cell)) },
    { name: "Clear all outputs", run: () => notebook.cells.forEach((cell) => runner.clear(cell)) },
  ];
}

/** @param {Parts} parts @returns {Command[]} */
function arranging({ notebook, cells }) {
  /** For when the browser's storage, which all tabs share, is full. @type {Cell[] | undefined} */
  let held;
  const end = () => cells.selection.first + cells.selection.cells.length;
  const undo = () => cells.select(notebook.undo());
  function copy() {
    const copies = cells.selection.cells.map((cell) => freshCopy(cell));
    held = lasting.set("clipboard", copies) ? undefined : copies;
  }
  /** @param {number} index */
  function paste(index) {
    /** @type {Cell[] | null} */
    const copies = held ?? lasting.get("clipboard");
    if (copies) cells.replace(index, 0, copies.map((cell) => freshCopy(cell)));
  }
  const remove = () => cells.replace(cells.selection.first, cells.selection.cells.length, []);
  function removeAndSay() {
    const n = cells.selection.cells.length;
    remove();
    toast(`Deleted ${count(n, "cell")}.`, { action: { label: "Undo (Z)", run: undo } });
  }
  return [
    { name: "Insert a cell above", keys: ["A"], run: () => cells.insert(cells.selection.first) },
    { name: "Insert a cell below", keys: ["B"], run: () => cells.insert(end()) },
    { name: "Add code", unlisted: true, run: () => cells.insert(end()).edit() },
    { name: "Add text", unlisted: true, run: () => cells.insert(end(), "markdown").edit() },
    { name: "Delete the cell", keys: ["D D"], run: removeAndSay },
    { name: "Undo a change of cells", keys: ["Z", "Mod+Z"], run: undo },
    { name: "Redo a change of cells", keys: ["Shift+Z", "Mod+Shift+Z"], run: () => cells.select(notebook.redo()) },
    { name: "Cut the cell", keys: ["X"], run: () => (copy(), remove()) },
    { name: "Copy the cell", keys: ["C"], run: copy },
    { name: "Paste below", keys: ["V"], run: () => paste(end()) },
    { name: "Paste above", keys: ["Shift+V"], run: () => paste(cells.selection.first) },
    { name: "Move the cell up", keys: ["Mod+Shift+ArrowUp"], run: () => cells.move(-1) },
    { name: "Move the cell down", keys: ["Mod+Shift+ArrowDown"], run: () => cells.move(1) },
    { name: "Split the cell at the caret", always: ["Mod+Shift+-"], run: () => cells.split() },
    { name: "Merge with the cell below", keys: ["Shift+M"], run: () => cells.join() },
  ];
}

/** @param {Parts} parts @returns {Command[]} */
function writing({ notebook, cells }) {
  /** @param {Cell[]} among */
  async function format(among) {
    const code = among.filter((cell) => cell.cell_type === "code");
    const sources = code.map((cell) => cell.source);
    /** @type {{code: string, error?: string}[]} */
    const results = await send("POST", "walkbook/format", sources);
    const untouched = code.filter((cell, i) => cell.source === sources[i]);
    const texts = new Map(untouched.map((cell) => [cell, results[code.indexOf(cell)].code]));
    const { cell, editor } = cells.current;
    if (among.length === 1 && editor?.input === document.activeElement) editor.reformat(texts.get(cell) ?? editor.text);
    else cells.rewrite(texts);
    const error = results.find((result) => result.error)?.error;
    if (error) toast(`gofmt: ${error.split("\n")[0]}`, { bad: true });
  }
  async function editTags() {
    const { cell } = cells.current;
    const input = h("input", { value: (cell.metadata.tags ?? []).join(", "), autofocus: true, "aria-label": "Tags" });
    const hint = h("p.hint", {}, "Divide them by commas. “walkbook run --set” overrides the cell that is tagged parameters.");
    if (!(await confirm("Tags of this cell", "Set", input, hint))) return;
    const tags = [...new Set(input.value.split(",").map((tag) => tag.trim()).filter(Boolean))];
    cell.metadata.tags = tags.length ? tags : undefined;
    notebook.changed(cell);
  }
  return [
    { name: "Make it a code cell", keys: ["Y"], run: () => cells.convert("code") },
    { name: "Make it a text cell (Markdown)", keys: ["M"], run: () => cells.convert("markdown") },
    { name: "Make it a raw cell", keys: ["R"], run: () => cells.convert("raw") },
    ...[1, 2, 3, 4, 5, 6].map((level) => ({ name: `Heading ${level}`, keys: [`${level}`], unlisted: true, run: () => cells.heading(level) })),
    { name: "Format the cell (gofmt)", always: ["Alt+Shift+F"], run: () => format(cells.selection.cells) },
    { name: "Format all cells (gofmt)", run: () => format(notebook.cells) },
    { name: "Find and replace", keys: ["F"], run: () => findAndReplace(notebook, cells) },
    { name: "Edit the cell's tags", run: editTags },
  ];
}

/** @param {Parts} parts @returns {Command[]} */
function filing({ notebook, cells, saver, chooseUploads }) {
  async function rename() {
    const to = await askNewPath(saver.path);
    if (to) await saver.rename(to);
  }
  async function report() {
    const warning = h("p", {}, "The report would show results that the code beside them no longer gives.");
    if (cells.stale.size && !(await confirm(`Export with ${count(cells.stale.size, "stale cell")}?`, "Export", warning))) return;
    const page = await send("POST", "walkbook/report", { dir: dirName(saver.path), notebook: notebook.content() });
    download(baseName(saver.path).replace(/ipynb$/i, "html"), page, "text/html");
  }
  return [
    { name: "Save", keys: ["S"], always: ["Mod+S"], run: () => saver.save() },
    { name: "Rename the notebook", run: rename },
    { name: "Upload files beside the notebook", run: chooseUploads },
    { name: "Download the notebook (.ipynb)", run: () => download(baseName(saver.path), JSON.stringify(notebook.content(), null, 1), "application/x-ipynb+json") },
    { name: "Export a report (.html)", run: report },
  ];
}

/** @param {Parts} parts @returns {Command[]} */
function moving({ notebook, cells }) {
  function selectAll() {
    cells.select(notebook.cells[0], { scroll: false });
    cells.select(notebook.cells.at(-1), { extend: true, scroll: false });
  }
  return [
    { name: "Edit the cell", keys: ["Enter"], run: () => cells.current.edit() },
    { name: "Leave the editor", always: ["Escape"], run: () => cells.select(cells.current.cell, { scroll: false }) },
    { name: "Go to the cell above", keys: ["ArrowUp", "K"], run: () => cells.step(-1) },
    { name: "Go to the cell below", keys: ["ArrowDown", "J"], run: () => cells.step(1) },
    { name: "Go to the first cell", keys: ["Home"], run: () => cells.step(-Infinity) },
    { name: "Go to the last cell", keys: ["End"], run: () => cells.step(Infinity) },
    { name: "Select the cell above too", keys: ["Shift+ArrowUp", "Shift+K"], run: () => cells.step(-1, true) },
    { name: "Select the cell below too", keys: ["Shift+ArrowDown", "Shift+J"], run: () => cells.step(1, true) },
    { name: "Select all cells", keys: ["Mod+A"], run: selectAll },
  ];
}
