// A file that is no notebook: an editor for a small one, and the first lines of a large one.

import { Editor } from "../editor/editor.js";
import { get, messageOf, request, statusOf } from "../lib/api.js";
import { Notices } from "../lib/dialogs.js";
import { h, icon } from "../lib/dom.js";
import { breadcrumbs, themeButton } from "../lib/header.js";
import { keyName } from "../lib/keys.js";
import { baseName, contentsURL, dirName, fileURL, folderLink } from "../lib/paths.js";
import { size } from "./folder.js";

const maxEditable = 200_000;

/** @param {import("../lib/api.js").About} about @param {string} path */
export async function showTextFile(about, path) {
  const info = await get(`${contentsURL(path)}?content=0`);
  if (info.type === "directory") return location.replace(folderLink(path));
  const state = h("span.save-state");
  const notices = new Notices();
  const file = info.size <= maxEditable ? await request("GET", contentsURL(path)) : undefined;
  const body = file?.data.format === "text" ? editable(path, file.data.content, file.etag, state, notices) : await preview(path, info.size);
  document.title = `${baseName(path)} – Walkbook`;
  document.body.prepend(
    h("header.top", {},
      h("div.bar", {}, breadcrumbs(about, dirName(path), h("strong", {}, baseName(path))), state, h("span.spacer"),
        h("a.button", { href: fileURL(path), download: baseName(path) }, icon("download"), "Download"), themeButton()),
      notices.element),
    h("main.textfile", {}, body));
}

/** @param {string} path @param {number} bytes */
async function preview(path, bytes) {
  const response = await fetch(fileURL(path), { headers: { Range: "bytes=0-19999" } });
  const text = (await response.text()).slice(0, 20_000);
  if (text.includes("\0")) return h("p.hint", {}, `This file of ${size(bytes)} is not plain text.`);
  return h("div", {}, h("p.hint", {}, `The start of a file of ${size(bytes)}. It is too large to edit here, or not UTF-8.`), h("pre", {}, text));
}

/**
 * Returns an editor that saves a moment after each change.
 * @param {string} path @param {string} content @param {string} etag @param {HTMLElement} state @param {Notices} notices
 */
function editable(path, content, etag, state, notices) {
  const editor = new Editor(content, { go: path.endsWith(".go"), label: baseName(path) });
  const newline = content.includes("\r\n") ? "\r\n" : "\n"; // a text area knows only \n
  let saved = editor.text;
  let timer = 0;
  let saving = Promise.resolve();

  /** @param {boolean} overwrite */
  async function write(overwrite) {
    const text = editor.text;
    try {
      if (text !== saved) {
        const model = JSON.stringify({ type: "file", format: "text", content: text.replaceAll("\n", newline) });
        ({ etag } = await request("PUT", contentsURL(path), model, overwrite ? {} : { "If-Match": etag }));
      }
      saved = text;
      if (editor.text === text) state.textContent = "Saved";
      notices.hide("save");
    } catch (error) {
      state.textContent = "Not saved";
      if (statusOf(error) === 412) {
        notices.show("save", "This file has changed on disk. Reload to see that version.", { label: "Save mine over it", run: () => save(true) });
      } else {
        notices.show("save", `Not saved. ${messageOf(error)}`);
        timer = setTimeout(save, 3000);
      }
    }
  }

  function save(overwrite = false) {
    clearTimeout(timer);
    saving = saving.then(() => write(overwrite));
  }

  editor.onChange = () => {
    state.textContent = "Edited";
    clearTimeout(timer);
    timer = setTimeout(save, 500);
  };
  addEventListener("keydown", (event) => {
    if (keyName(event) === "Escape") editor.input.blur();
    if (keyName(event) !== "Mod+S") return;
    event.preventDefault();
    save();
  });
  addEventListener("beforeunload", (event) => editor.text !== saved && event.preventDefault());
  editor.element.classList.add("numbered");
  return editor.element;
}
