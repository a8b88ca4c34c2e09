// Light or dark. Style sheets follow the choice through light-dark(); a canvas has to ask.

import { lasting } from "./storage.js";

const system = matchMedia("(prefers-color-scheme: dark)");
const changes = new EventTarget();
const announce = () => changes.dispatchEvent(new Event("change"));
system.addEventListener("change", announce);

export function applyTheme() {
  document.documentElement.dataset.theme = lasting.get("theme") ?? "";
}

export function isDark() {
  const chosen = document.documentElement.dataset.theme;
  return chosen ? chosen === "dark" : system.matches;
}

/** Switches between light and dark. Going back to the system's choice follows the system again. */
export function toggleTheme() {
  const dark = !isDark();
  const next = dark ? "dark" : "light";
  document.documentElement.dataset.theme = next;
  lasting.set("theme", dark === system.matches ? null : next);
  announce();
}

/** Calls f whenever the theme may have changed, until the signal aborts. @param {() => void} f @param {AbortSignal} signal */
export const onTheme = (f, signal) => changes.addEventListener("change", f, { signal });
