// The address says what to show: ?open=FILE, or ?dir=FOLDER.

import { showFolder } from "./files/folder.js";
import { showTextFile } from "./files/textfile.js";
import { get, messageOf } from "./lib/api.js";
import { toast } from "./lib/dialogs.js";
import { h } from "./lib/dom.js";
import { folderLink } from "./lib/paths.js";
import { applyTheme } from "./lib/theme.js";
import { showNotebook } from "./notebook/page.js";

applyTheme();

// Whatever the user asked for and could not have is told to them.
addEventListener("unhandledrejection", (event) => {
  toast(messageOf(event.reason), { bad: true });
  if (event.reason?.name === "ServerError") event.preventDefault();
});

// A page that the browser revives from its cache has missed what happened meanwhile.
addEventListener("pageshow", (event) => event.persisted && location.reload());

const query = new URLSearchParams(location.search);
const file = query.get("open");
try {
  const about = await get("walkbook/about");
  if (!file) await showFolder(about, query.get("dir") ?? "");
  else if (/\.ipynb$/i.test(file)) await showNotebook(about, file);
  else await showTextFile(about, file);
} catch (error) {
  document.body.replaceChildren(
    h("main.failure", {},
      h("h1", {}, `Cannot open ${file ?? query.get("dir") ?? "the folder"}`),
      h("p", {}, messageOf(error)),
      h("a", { href: folderLink("") }, "Back to the files")),
  );
}
