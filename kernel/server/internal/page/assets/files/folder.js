// The list of files, and the examples.

import { get, send } from "../lib/api.js";
import { askName, confirm } from "../lib/dialogs.js";
import { button, fill, h, icon } from "../lib/dom.js";
import { breadcrumbs, themeButton } from "../lib/header.js";
import { baseName, contentsURL, fileURL, folderLink, join, openLink } from "../lib/paths.js";
import { acceptUploads, askNewPath, rename } from "./actions.js";

/** @typedef {{name: string, path: string, type: "directory" | "notebook" | "file", size: number | null, last_modified: string}} Entry */
/** @typedef {{id: string, path: string}} Session */

/** Any more of the files that are neither notebooks nor data are folded away. */
const fewOthers = 4;

/** @param {import("../lib/api.js").About} about @param {string} dir */
export async function showFolder(about, dir) {
  const rows = h("tbody");
  const otherRows = h("tbody");
  const otherCount = h("summary");
  const others = h("details.others", {}, otherCount, h("table.files", { "aria-label": "Other files" }, otherRows));
  const examples = h("div.examples");
  let shown = "";

  async function refresh() {
    /** @type {[{content: Entry[]}, Session[], string[]]} */
    const [{ content }, sessions, otherNames] = await Promise.all([get(contentsURL(dir)), get("api/sessions"), send("POST", "walkbook/others", dir)]);
    const state = JSON.stringify([content, sessions.map((s) => s.path), otherNames]);
    if (state === shown) return; // so the focus stays where it is
    const order = ["notebook", "file", "directory"];
    content.sort((a, b) => order.indexOf(a.type) - order.indexOf(b.type) || a.name.localeCompare(b.name, undefined, { numeric: true }));
    const isOther = new Set(otherNames);
    const rowsOf = (/** @type {boolean} */ other) =>
      content.filter(({ name }) => isOther.has(name) === other).map((entry) => row(entry, sessions.find((s) => s.path === entry.path), refresh));
    const [work, rest] = [rowsOf(false), rowsOf(true)];
    fill(rows, ...work);
    if (!work.length) fill(rows, h("tr", {}, h("td.empty", { colspan: 4 }, "No notebooks or data yet. Open an example, start a notebook, or drop your data on this page.")));
    // A file that has just been uploaded or renamed must not vanish among the others.
    others.open ||= shown ? rest.length > otherRows.rows.length : rest.length <= fewOthers;
    others.hidden = !rest.length;
    otherCount.textContent = `Other files (${rest.length})`;
    fill(otherRows, ...rest);
    shown = state;
    // Whoever has notebooks here needs the examples less, and the list sooner.
    examples.classList.toggle("brief", content.some(({ type }) => type === "notebook"));
    fill(examples, ...about.examples.map((example) => card(example, dir, content)));
  }

  async function newNotebook() {
    location.href = openLink((await send("POST", contentsURL(dir), { type: "notebook" })).path);
  }

  async function newFile() {
    const name = await askName("New text file", "Create", "helpers.go");
    if (!name) return;
    if (name.endsWith(".ipynb")) throw new Error("Use New notebook to make a notebook.");
    await send("PUT", contentsURL(join(dir, name)), { type: "file", format: "text", content: "" }, { "If-None-Match": "*" });
    location.href = openLink(join(dir, name));
  }

  async function newFolder() {
    const name = await askName("New folder", "Create", "");
    if (!name) return;
    await send("PUT", contentsURL(join(dir, name)), { type: "directory" });
    await refresh();
  }

  await refresh();
  document.title = `${baseName(dir) || about.folder} – Walkbook`;
  const files = h("section", {},
    h("div.heading", {}, h("h2", {}, "Notebooks and data"),
      button({ icon: "upload", label: "Upload", kind: "outlined" }, acceptUploads(() => dir, refresh)),
      button({ icon: "folder", label: "New folder", kind: "outlined" }, newFolder),
      button({ icon: "file", label: "New file", kind: "outlined" }, newFile),
      button({ icon: "plus", label: "New notebook", kind: "primary" }, newNotebook)),
    h("table.files", { "aria-label": "Notebooks and data" }, rows), others);
  const offer = h("section", {},
    h("div.heading", {}, h("h2", {}, "Examples"), h("span.hint", {}, "Opening one makes your own copy in this folder.")),
    examples);
  const sections = dir ? [files, offer] : [offer, files];
  document.body.prepend(
    h("header.top", {}, h("div.bar", {}, breadcrumbs(about, dir), h("span.spacer"), themeButton())),
    h("main.folder", {}, ...sections));
  addEventListener("focus", () => refresh().catch(() => {}));
}

/** @param {Entry} entry @param {Session | undefined} session @param {() => Promise<void>} refresh */
function row(entry, session, refresh) {
  const { name, path } = entry;
  const folder = entry.type === "directory";
  const shutDown = async () => session && send("DELETE", `api/sessions/${session.id}`);

  async function renameIt() {
    const to = await askNewPath(path);
    if (to) await rename(path, to).finally(refresh);
  }

  async function deleteIt() {
    if (!(await confirm(`Delete ${name}?`, "Delete", h("p", {}, "This cannot be undone.")))) return;
    await send("DELETE", contentsURL(path)).then(shutDown).finally(refresh);
  }

  return h("tr", { class: entry.type },
    h("td.name", {},
      h("a", { href: folder ? folderLink(path) : openLink(path) }, icon(entry.type === "directory" ? "folder" : entry.type), h("span", {}, name)),
      session && button({ label: "Running · shut down", title: "Stop this notebook's kernel", kind: "running" }, () => shutDown().finally(refresh))),
    h("td.size", {}, !folder && size(entry.size ?? 0)),
    h("td.date", { title: new Date(entry.last_modified).toLocaleString() }, age(entry.last_modified)),
    h("td.actions", {},
      !folder && h("a.button", { href: fileURL(path), download: name, title: `Download ${name}`, "aria-label": `Download ${name}` }, icon("download")),
      button({ icon: "pencil", title: `Rename ${name}` }, renameIt),
      button({ icon: "trash", title: `Delete ${name}` }, deleteIt)));
}

/** @param {import("../lib/api.js").About["examples"][number]} example @param {string} dir @param {Entry[]} present */
function card(example, dir, present) {
  async function open() {
    location.href = openLink(await send("POST", "walkbook/examples", { file: example.file, dir }));
  }
  const again = present.some(({ name }) => name === example.file) ? `You have ${example.file}; this makes a fresh copy.` : "";
  return h("button.example", { type: "button", "data-file": example.file, title: `${example.summary} ${again}`.trim(), onclick: open },
    h("strong", {}, example.title),
    h("span", {}, example.summary));
}

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(Math.floor(Math.log10(bytes + 0.5) / 3), 4);
  return power < 1 ? `${bytes} B` : `${Number((bytes / 1000 ** power).toPrecision(3))} ${" kMGT"[power]}B`;
}

/** @param {string} date */
function age(date) {
  const minutes = (Date.now() - Date.parse(date)) / 60_000;
  const words = new Intl.RelativeTimeFormat("en", { numeric: "auto" });
  if (minutes < 1) return "just now";
  if (minutes < 60) return words.format(-Math.floor(minutes), "minute");
  if (minutes < 24 * 60) return words.format(-Math.floor(minutes / 60), "hour");
  return new Date(date).toLocaleDateString(undefined, { dateStyle: "medium" });
}
