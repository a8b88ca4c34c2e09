// Paths within the served folder, and the addresses that show them.

/** @param {string} dir @param {string} name */
export const join = (dir, name) => (dir ? `${dir}/${name}` : name);

/** @param {string} path */
export const baseName = (path) => path.slice(path.lastIndexOf("/") + 1);

/** @param {string} path */
export const dirName = (path) => path.slice(0, Math.max(path.lastIndexOf("/"), 0));

/** @param {string} path */
const escaped = (path) => path.split("/").map(encodeURIComponent).join("/");

/** @param {string} path */
export const contentsURL = (path) => `api/contents/${escaped(path)}`;

/** @param {string} path */
export const fileURL = (path) => `files/${escaped(path)}`;

/** @param {string} path */
export const openLink = (path) => (/\.(png|jpe?g|gif|webp|svg|pdf|html?)$/i.test(path) ? fileURL(path) : `./?open=${escaped(path)}`);

/** @param {string} path */
export const folderLink = (path) => (path ? `./?dir=${escaped(path)}` : "./");
