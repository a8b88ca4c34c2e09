// What can be done to files from any view: rename and upload.

import { get, send } from "../lib/api.js";
import { askName, confirm, toast } from "../lib/dialogs.js";
import { count, h } from "../lib/dom.js";
import { baseName, contentsURL, dirName, join } from "../lib/paths.js";

/** Tells this browser's other tabs of {saved: path} and {renamed: path, to: path}. */
export const tabs = new BroadcastChannel(`walkbook:${location.pathname}`);

/** Returns where path is once `from`, a file or a folder, is called `to`. @param {string} path @param {string} from @param {string} to */
export const moved = (path, from, to) => (`${path}/`.startsWith(`${from}/`) ? to + path.slice(from.length) : path);

/** Asks for a new name, and returns the new path, or "" for no change. @param {string} path */
export async function askNewPath(path) {
  let name = await askName(`Rename ${baseName(path)}`, "Rename", baseName(path));
  if (name && path.endsWith(".ipynb") && !name.endsWith(".ipynb")) name += ".ipynb";
  return name && name !== baseName(path) ? join(dirName(path), name) : "";
}

/** Renames a file or a folder. Its notebooks keep their kernels. @param {string} path @param {string} to */
export async function rename(path, to) {
  await send("PATCH", contentsURL(path), { path: to });
  tabs.postMessage({ renamed: path, to });
  for (const session of await get("api/sessions")) {
    const now = moved(session.path, path, to);
    if (now !== session.path) await send("PATCH", `api/sessions/${session.id}`, { path: now, name: baseName(now) });
  }
}

/** @param {Blob} file @returns {Promise<string>} */
export function base64(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(";base64,")[1] ?? "");
    reader.onerror = () => reject(new Error("That cannot be read. If it is a folder, choose the files in it."));
    reader.readAsDataURL(file);
  });
}

/** Sends a file in Jupyter's chunks: 1, 2, … and -1 for the last. The server names it only once it is whole. @param {File} file @param {string} path @param {boolean} replace */
async function sendFile(file, path, replace) {
  const size = 4 << 20;
  const n = Math.max(Math.ceil(file.size / size), 1);
  for (let i = 1; i <= n; i++) {
    toast(`Uploading ${file.name}… ${Math.floor((100 * (i - 1)) / n)}%`);
    const content = await base64(file.slice((i - 1) * size, i * size));
    const chunk = i < n ? i : -1;
    await send("PUT", contentsURL(path), { type: "file", format: "base64", content, ...(n > 1 && { chunk }) }, replace ? {} : { "If-None-Match": "*" });
  }
}

/** Copies files into a folder, and asks before it replaces one. @param {string} dir @param {File[]} files */
async function upload(dir, files) {
  /** @type {{name: string}[]} */
  const present = (await get(contentsURL(dir))).content;
  const done = [];
  for (const file of files) {
    const taken = present.some(({ name }) => name === file.name);
    if (taken && !(await confirm(`Replace ${file.name}?`, "Replace", h("p", {}, "This folder already has a file of that name.")))) continue;
    await sendFile(file, join(dir, file.name), taken);
    done.push(file.name);
  }
  if (done.length) toast(`Uploaded ${done.length === 1 ? done[0] : count(done.length, "file")}.`);
}

/**
 * Uploads the files that are dropped on the page, and returns a function that lets the user choose some.
 * @param {() => string} dir @param {() => unknown} [after]
 */
export function acceptUploads(dir, after) {
  const input = h("input", { type: "file", multiple: true, hidden: true });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    return upload(dir(), files).finally(after);
  });
  document.body.append(input);
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") upload(dir(), [...event.dataTransfer.files]).finally(after);
    });
  }
  return () => input.click();
}
