// Questions and messages for the user.

import { button, fill, h } from "./dom.js";

/**
 * Shows a modal dialog until it closes, and resolves to its return value, which is "" if it was dismissed.
 * @param {HTMLDialogElement} dialog
 * @returns {Promise<string>}
 */
export function show(dialog) {
  document.body.append(dialog);
  dialog.addEventListener("mousedown", (event) => event.target === dialog && dialog.close());
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/**
 * Asks before doing something, and reports whether the user agreed.
 * @param {string} title @param {string} action @param {...import("./dom.js").Child} body
 */
export async function confirm(title, action, ...body) {
  const form = h("form", {
    onsubmit(event) {
      event.preventDefault();
      dialog.close("yes");
    },
  });
  const dialog = h("dialog", { "aria-label": title }, form);
  fill(form, h("h2", {}, title), ...body,
    h("footer", {},
      button({ label: "Cancel", kind: "outlined" }, () => dialog.close()),
      h("button.primary", { autofocus: true }, action)));
  return (await show(dialog)) === "yes";
}

/**
 * Asks for the name of a file. The answer is "" if the user gives none.
 * @param {string} title @param {string} action @param {string} value
 */
export async function askName(title, action, value) {
  const input = h("input", {
    value, autofocus: true, required: true, spellcheck: "false", "aria-label": "Name",
    pattern: "\\s*[^.\\/\\\\\\s][^\\/\\\\]*", title: "A name cannot start with a dot or hold a slash.",
  });
  const answer = confirm(title, action, input);
  input.setSelectionRange(0, value.includes(".") ? value.lastIndexOf(".") : value.length);
  return (await answer) ? input.value.trim() : "";
}

const toasts = h("div.toasts", { role: "status" });

/**
 * Shows a message for a few seconds.
 * @param {string} text
 * @param {{bad?: boolean, action?: {label: string, run: () => unknown}}} [options]
 */
export function toast(text, { bad = false, action } = {}) {
  const note = h("div.toast", {}, h("span", {}, text),
    action && button({ label: action.label }, () => {
      note.remove();
      return action.run();
    }));
  note.classList.toggle("bad", bad);
  if (!toasts.isConnected) document.body.append(toasts);
  fill(toasts, note);
  setTimeout(() => note.remove(), bad ? 10_000 : 5000);
}

/** Messages that stay under the header while their cause lasts, one to a topic. */
export class Notices {
  element = h("div.notices", { role: "status" });
  /** @type {Map<string, HTMLElement>} */
  #shown = new Map();

  /** @param {string} topic @param {string} text @param {{label: string, run: () => unknown}} [action] */
  show(topic, text, action) {
    if (this.#shown.get(topic)?.firstChild?.textContent === text) return;
    this.hide(topic);
    /** @type {HTMLElement} */
    const notice = h("div.notice", { "data-topic": topic }, h("span", {}, text),
      action && button({ label: action.label, kind: "outlined" }, action.run),
      button({ icon: "close", title: "Dismiss" }, () => notice.remove()));
    this.#shown.set(topic, notice);
    this.element.append(notice);
  }

  /** @param {string} topic */
  hide(topic) {
    this.#shown.get(topic)?.remove();
    this.#shown.delete(topic);
  }
}
