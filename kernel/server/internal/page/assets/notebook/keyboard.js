// From key presses to commands. As in Jupyter, letters are commands on a selected cell, and text inside its editor.

import { keyName } from "../lib/keys.js";

/** @param {import("./commands.js").Command[]} commands @param {import("./cells.js").Cells} cells @param {import("./model.js").Notebook} notebook */
export function listenForKeys(commands, cells, notebook) {
  let last = { key: "", at: 0 };

  /** Carries the caret on into the next cell when it leaves its own. @param {string} key */
  function leaveByArrow(key) {
    const by = { ArrowUp: -1, ArrowDown: 1 }[key];
    const next = by && notebook.cells[cells.index + by];
    if (!by || !next || !cells.current.editor?.atEdge(by)) return false;
    cells.select(next, { scroll: next.cell_type === "markdown" });
    if (next.cell_type !== "markdown") cells.current.edit(by < 0 ? next.source.length : 0);
    return true;
  }

  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.defaultPrevented || event.isComposing || !(target instanceof Element) || target.closest("dialog")) return;
    const key = keyName(event);
    const typing = target.matches("textarea, input, select");
    if (target.matches("textarea") && leaveByArrow(key)) return event.preventDefault();
    if (key === "Enter" && target.matches("button, a, summary")) return;

    const pair = event.timeStamp - last.at < 1000 && !event.repeat ? `${last.key} ${key}` : "";
    const command = commands.find(({ keys = [], always = [] }) => always.includes(key) || (!typing && (keys.includes(key) || keys.includes(pair))));
    last = { key: command || typing ? "" : key, at: event.timeStamp };
    if (!command) return;
    event.preventDefault();
    command.run();
  });
}
