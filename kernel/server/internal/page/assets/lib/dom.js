// Building elements. Strings always become text, never markup.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element from a name such as "button.primary". A prop that is a function listens for its event;
 * the others are attributes, left out if false or undefined.
 * @template {string} S
 * @param {S} name
 * @param {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} props
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[(S extends `${infer Tag}.${string}` ? Tag : S) & keyof HTMLElementTagNameMap]}
 */
export function h(name, props = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.className = classes.join(" ");
  for (const [key, value] of Object.entries(props)) {
    if (typeof value === "function") element.addEventListener(key.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(key, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return /** @type {any} */ (element);
}

/** @param {Element} element @param {...Child} children */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * Gives a parent these children, and leaves alone those that are in place, so that they keep focus and scroll.
 * @param {Element} parent @param {Element[]} children
 */
export function arrange(parent, children) {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = child.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}

/** Sets an element's text only if it differs, which spares a layout. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

const drawings = {
  run: "M5 3l8 5-8 5z",
  all: "M2 3.5l6 4.5-6 4.5zM8.5 3.5l6 4.5-6 4.5z",
  stop: "M4 4h8v8H4z",
  restart: "M13 8a5 5 0 1 1-1.6-3.7L13 6M13 2.5V6H9.5",
  plus: "M8 3v10M3 8h10",
  text: "M3.5 4h9M8 4v9",
  up: "M8 13V3M4 7l4-4 4 4",
  down: "M8 3v10M4 9l4 4 4-4",
  first: "M12 4L8 8l4 4M4.5 4v8",
  previous: "M10 4L6 8l4 4",
  next: "M6 4l4 4-4 4",
  last: "M4 4l4 4-4 4M11.5 4v8",
  trash: "M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9",
  pencil: "M3 13l.5-3L11 2.5 13.5 5 6 12.5z",
  download: "M8 2.5v8M5 7.5l3 3 3-3M3 13.5h10",
  upload: "M8 10.5v-8M5 5.5l3-3 3 3M3 13.5h10",
  folder: "M2 3.5h4L7.5 5H14v7.5H2z",
  file: "M4 2h5l3 3v9H4zM9 2v3h3",
  notebook: "M3.5 2h9v12h-9zM6 5.5h4M6 8h4M6 10.5h2",
  panel: "M2 3h12v10H2zM10 3v10",
  theme: "M13.5 9.5A5.7 5.7 0 1 1 6.5 2.5a4.8 4.8 0 0 0 7 7z",
  menu: "M3 4.5h10M3 8h10M3 11.5h10",
  format: "M2.5 3.5h8M5.5 6.5h8M5.5 9.5h5M2.5 12.5h3",
  close: "M4 4l8 8M12 4l-8 8",
};

/** @typedef {keyof typeof drawings} Icon */

/** @param {Icon} name */
export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  svg.classList.add("icon");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", drawings[name]);
  return svg;
}

/**
 * Makes a button with an icon, words or both. The title names one that has no words.
 * @param {{icon?: Icon, label?: string, title?: string, kind?: string}} look
 * @param {(event: MouseEvent) => unknown} onclick
 */
export function button(look, onclick) {
  return h("button", { type: "button", class: look.kind, title: look.title, "aria-label": look.label ? undefined : look.title, onclick },
    look.icon && icon(look.icon), look.label && h("span", {}, look.label));
}

/** Hands the user a file. @param {string} name @param {string} content @param {string} type */
export function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {number} n @param {string} noun */
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
