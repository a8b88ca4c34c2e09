// Finding and replacing text in all cells.

import { confirm, toast } from "../lib/dialogs.js";
import { count, fill, h } from "../lib/dom.js";

/** @param {import("./model.js").Notebook} notebook @param {import("./cells.js").Cells} cells */
export async function findAndReplace(notebook, cells) {
  const find = h("input", { placeholder: "Find", "aria-label": "Find", required: true, autofocus: true, spellcheck: "false", oninput: list });
  const replacement = h("input", { placeholder: "Replace with", "aria-label": "Replace with", spellcheck: "false" });
  const whole = h("input", { type: "checkbox", onchange: list });
  const summary = h("span.hint");
  const places = h("div.places");

  function pattern() {
    const text = find.value.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return new RegExp(whole.checked ? `(?<![\\p{L}\\p{N}_])${text}(?![\\p{L}\\p{N}_])` : text, "gu");
  }

  const matches = () => (find.value ? notebook.cells.flatMap((cell) => [...cell.source.matchAll(pattern())].map(({ index }) => ({ cell, index }))) : []);

  function list() {
    const found = matches();
    summary.textContent = find.value && count(found.length, "place");
    fill(places, ...found.slice(0, 100).map(({ cell, index }) => {
      const end = index + find.value.length;
      const visit = () => {
        find.closest("dialog")?.close();
        cells.select(cell);
        cells.current.edit(index);
        cells.current.editor?.input.setSelectionRange(index, end);
      };
      return h("button", { type: "button", onclick: visit },
        cell.source.slice(Math.max(index - 24, 0), index).split("\n").at(-1), h("mark", {}, find.value), cell.source.slice(end, end + 60).split("\n")[0]);
    }));
  }

  // Enter in the first field goes to the first place: it must not replace everything by nothing.
  find.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    places.querySelector("button")?.click();
  });
  const options = h("div.options", {}, h("label", {}, whole, " Whole words"), summary);
  if (!(await confirm("Find and replace", "Replace all", find, replacement, options, places))) return;
  const n = matches().length;
  cells.rewrite(new Map(notebook.cells.map((cell) => [cell, cell.source.replace(pattern(), () => replacement.value)])));
  toast(`Replaced in ${count(n, "place")}.${n ? " Z undoes it." : ""}`);
}
