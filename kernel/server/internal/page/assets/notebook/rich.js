// Markdown, HTML and formulas. The server renders and sanitises them; this is the one place that inserts its HTML.

import { batched } from "../lib/api.js";
import { folderLink, join, openLink } from "../lib/paths.js";

/** @type {(fragment: {type: string, source: string, dir: string, attachments?: object}) => Promise<string>} */
export const render = batched("walkbook/render");

/** @param {Element} element @param {string} html from render @param {string} dir the notebook's folder */
export function insert(element, html, dir) {
  // eslint-disable-next-line no-restricted-properties
  element.innerHTML = html;
  for (const link of element.querySelectorAll("a[href]:not([href^='#'])")) {
    const root = "https://folder.invalid";
    const url = URL.parse(link.getAttribute("href") ?? "", `${root}/${join(dir, "").split("/").map(encodeURIComponent).join("/")}`);
    if (url?.origin !== root) continue;
    const path = decode(url.pathname.slice(1));
    link.setAttribute("href", /(^|\/)$/.test(path) ? folderLink(path.slice(0, -1)) : openLink(path));
  }
}

/** @param {string} text part of an address, which may be badly escaped */
export function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
