// The browser's storage, which may be full or forbidden.

/** @param {() => Storage} area */
function storage(area) {
  /** @template T @param {() => T} f @param {T} otherwise */
  const attempt = (f, otherwise) => {
    try {
      return f();
    } catch {
      return otherwise;
    }
  };
  const prefix = "walkbook:";
  return {
    /** @param {string} key @returns {any} */
    get: (key) => attempt(() => JSON.parse(area().getItem(prefix + key) ?? "null"), null),
    /** Reports whether the value was stored. @param {string} key @param {unknown} value */
    set: (key, value) => attempt(() => (area().setItem(prefix + key, JSON.stringify(value)), true), false),
    /** @param {string} key */
    remove: (key) => attempt(() => area().removeItem(prefix + key), undefined),
    /** @param {string} start */
    keys: (start) => attempt(() => Object.keys(area()).filter((key) => key.startsWith(prefix + start)).map((key) => key.slice(prefix.length)), []),
  };
}

/** Lasts until it is removed. */
export const lasting = storage(() => localStorage);

/** Lasts as long as this tab, through reloads. */
export const thisTab = storage(() => sessionStorage);
