// The list of all commands and their keys, which typing narrows.

import { show } from "../lib/dialogs.js";
import { fill, h } from "../lib/dom.js";
import { keyLabel, keyName } from "../lib/keys.js";

/** @typedef {import("./commands.js").Command} Command */

const editorKeys = [["Tab", "complete"], ["Shift+Tab", "documentation"], ["Mod+/", "comment"], ["Alt+ArrowDown", "move a line"], ["Alt+Shift+ArrowDown", "repeat it"], ["\\theta Tab", "θ"]];

/** @param {Command[]} commands */
export async function showMenu(commands) {
  const list = h("ul", { role: "listbox", id: "commands", "aria-label": "Commands", tabindex: -1 });
  const input = h("input", { placeholder: "Type a command", role: "combobox", "aria-label": "Command", "aria-controls": "commands", "aria-expanded": "true", oninput: narrow, onkeydown: press });
  const hints = editorKeys.map(([key, what]) => h("span", {}, h("kbd", {}, keyLabel(key)), ` ${what}`));
  const dialog = h("dialog.menu", { "aria-label": "Commands and keys" }, input, list, h("footer", {}, ...hints));
  /** @type {Command[]} */
  let shown = [];
  let chosen = 0;

  function narrow() {
    const words = input.value.toLowerCase().split(" ");
    shown = commands.filter(({ name, unlisted }) => !unlisted && words.every((word) => name.toLowerCase().includes(word)));
    fill(list, ...shown.map(({ name, keys = [], always = [] }, i) =>
      h("li", { role: "option", id: `command-${i}`, onclick: () => dialog.close(name) },
        h("span", {}, name), ...[...always, ...keys].slice(0, 2).map((key) => h("kbd", {}, keyLabel(key))))));
    choose(0);
  }

  /** @param {number} index */
  function choose(index) {
    chosen = (index + shown.length) % shown.length;
    [...list.children].forEach((item, i) => item.setAttribute("aria-selected", String(i === chosen)));
    list.children[chosen]?.scrollIntoView({ block: "nearest" });
    input.setAttribute("aria-activedescendant", `command-${chosen}`);
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const key = keyName(event);
    if (key === "ArrowDown") choose(chosen + 1);
    else if (key === "ArrowUp") choose(chosen - 1);
    else if (key === "Enter") dialog.close(shown[chosen]?.name);
    else return;
    event.preventDefault();
  }

  narrow();
  const answer = await show(dialog);
  await commands.find(({ name }) => name === answer)?.run();
}
