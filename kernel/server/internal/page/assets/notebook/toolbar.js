// The buttons above a notebook and on its current cell, and the states that the header shows.

import { button, count, fill, h, setText } from "../lib/dom.js";
import { breadcrumbs, themeButton } from "../lib/header.js";
import { keyLabel } from "../lib/keys.js";
import { baseName, dirName } from "../lib/paths.js";

const kernelStates = {
  connecting: "Connecting", starting: "Starting", idle: "Ready", busy: "Running", restarting: "Restarting", offline: "Reconnecting", stopped: "No kernel",
};

export class Toolbar {
  #parts;
  #about;
  #commands;
  #path = "";
  #where = h("div.where");
  #saved = h("span.save-state");
  #kernel = h("button.kernel-state", { type: "button", onclick: () => this.#goToRunning() });
  #stale;
  #cellTools = h("div.cell-tools");
  #toolsFor = "";

  /** @param {import("../lib/api.js").About} about @param {import("./page.js").Parts} parts @param {import("./commands.js").Command[]} commands */
  constructor(about, parts, commands) {
    this.#about = about;
    this.#parts = parts;
    this.#commands = commands;
    this.#stale = this.#button("Run the stale cells", "run", "stale");
    this.#stale.classList.add("run-stale");
    this.element = h("div.bar", {},
      this.#where,
      h("div.tools", { role: "group", "aria-label": "Notebook" },
        this.#button("Run and go to the next cell", "run", "Run"),
        this.#button("Run all cells", "all", "Run all"),
        this.#button("Interrupt", "stop", "Interrupt"),
        this.#button("Restart the kernel", "restart", "Restart"),
        h("span.divider"),
        this.#button("Add code", "plus", "Code"),
        this.#button("Add text", "text", "Text")),
      h("div.states", {},
        this.#stale, this.#kernel,
        this.#button("Commands and keys", "menu", "Commands"),
        this.#button("Show or hide the side panel", "panel"),
        themeButton()));
  }

  /** Makes a button that runs a command and leaves the focus in the cells. @param {string} name @param {import("../lib/dom.js").Icon} [icon] @param {string} [label] */
  #button(name, icon, label) {
    const command = this.#commands.find((command) => command.name === name);
    if (!command) throw new Error(`There is no command "${name}".`);
    const key = command.always?.[0] ?? command.keys?.[0];
    const element = button({ icon, label, title: key ? `${name} (${keyLabel(key)})` : name }, () => command.run());
    element.dataset.command = name;
    element.addEventListener("mousedown", (event) => event.preventDefault());
    return element;
  }

  update() {
    const { saver, kernel, runner, cells } = this.#parts;
    if (saver.path !== this.#path) {
      this.#path = saver.path;
      fill(this.#where, breadcrumbs(this.#about, dirName(saver.path), this.#button("Rename the notebook", undefined, baseName(saver.path))), this.#saved);
    }
    setText(this.#saved, saver.problem ? "Not saved" : saver.dirty ? "Edited" : "Saved");
    this.#saved.classList.toggle("bad", Boolean(saver.problem));

    const state = kernel.state === "idle" && runner.jobs.size ? "busy" : kernel.state;
    const asking = state === "busy" && [...runner.jobs.values()].some((job) => job.question);
    const queue = state === "busy" && runner.jobs.size > 1 ? ` · ${runner.jobs.size - 1} queued` : "";
    setText(this.#kernel, asking ? "Waiting for input" : kernelStates[state] + queue);
    this.#kernel.dataset.state = state;
    this.#kernel.title = state === "busy" ? "Go to the running cell" : "The kernel's state";
    const title = `${state === "busy" ? "● " : ""}${baseName(saver.path)} – Walkbook`;
    if (document.title !== title) document.title = title;

    this.#stale.hidden = !cells.stale.size || runner.jobs.size > 0;
    setText(/** @type {Element} */ (this.#stale.lastChild), count(cells.stale.size, "stale cell"));
  }

  /** Moves the one set of a cell's buttons to the current cell. */
  followSelection() {
    const { element, type } = this.#parts.cells.current;
    if (type !== this.#toolsFor) {
      this.#toolsFor = type;
      fill(this.#cellTools,
        type === "code" ? this.#button("Make it a text cell (Markdown)", undefined, "To text") : this.#button("Make it a code cell", undefined, "To code"),
        type === "code" ? this.#button("Format the cell (gofmt)", "format") : this.#button("Edit the cell", "pencil"),
        this.#button("Move the cell up", "up"),
        this.#button("Move the cell down", "down"),
        this.#button("Delete the cell", "trash"));
      for (const tool of this.#cellTools.children) tool.setAttribute("tabindex", "-1"); // each has a key
    }
    if (this.#cellTools.parentElement !== element) element.append(this.#cellTools);
  }

  #goToRunning() {
    const { notebook, runner, cells } = this.#parts;
    cells.select(notebook.cells.find((cell) => runner.isRunning(cell)));
  }
}
