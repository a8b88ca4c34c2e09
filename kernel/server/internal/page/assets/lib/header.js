// What every view has at its top: the way back to the files, and the choice of light or dark.

import { button, h } from "./dom.js";
import { folderLink } from "./paths.js";
import { toggleTheme } from "./theme.js";

export const themeButton = () => button({ icon: "theme", title: "Switch between light and dark" }, toggleTheme);

/**
 * Links to a folder and to each one above it.
 * @param {import("./api.js").About} about @param {string} dir @param {Node} [last] what is open in that folder
 */
export function breadcrumbs(about, dir, last) {
  const parts = dir ? dir.split("/") : [];
  return h("nav.breadcrumbs", { "aria-label": "Folders" },
    h("a.home", { href: folderLink(""), title: "All files" },
      h("img", { src: "walkbook/assets/icon.svg", alt: "Walkbook", width: 24, height: 24 }), !last && h("strong", {}, "Walkbook"),
      h("span", {}, about.folder)),
    ...parts.map((part, i) => h("span.crumb", {}, h("a", { href: folderLink(parts.slice(0, i + 1).join("/")) }, part))),
    last && h("span.crumb", {}, last));
}
