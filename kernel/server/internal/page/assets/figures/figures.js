// The outputs that the page draws from their data.

/** By MIME type. @type {Record<string, import("../notebook/outputs.js").Viewer>} */
export const viewers = {};
