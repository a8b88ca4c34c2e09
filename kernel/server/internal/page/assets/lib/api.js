// Requests to the server.

/**
 * @typedef {object} About
 * @property {string} folder the name of the served folder
 * @property {string} id tells it from other folders
 * @property {{file: string, title: string, summary: string}[]} examples
 */

export class ServerError extends Error {
  name = "ServerError";

  /** @param {string} message @param {number} status 0 if the server could not be reached */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @param {unknown} error */
export const statusOf = (error) => (error instanceof ServerError ? error.status : undefined);

/**
 * @param {string} method
 * @param {string} url
 * @param {string} [body] JSON
 * @param {Record<string, string>} [headers]
 * @returns {Promise<{data: any, etag: string}>}
 */
export async function request(method, url, body, headers = {}) {
  const xsrf = document.cookie.match(/(?:^|; )_xsrf=([^;]*)/)?.[1] ?? "";
  let response, text;
  try {
    response = await fetch(url, {
      method,
      body,
      cache: "no-store",
      keepalive: document.hidden && (body?.length ?? 0) < 16_000, // a last save outlives its tab, if it is small
      headers: { "Content-Type": "application/json", "X-XSRFToken": xsrf, ...headers },
    });
    text = await response.text();
  } catch {
    throw new ServerError("Walkbook's server cannot be reached.", 0);
  }
  let data;
  try {
    data = text ? JSON.parse(text) : null;
  } catch {
    throw new ServerError(`The server answered ${response.status} ${response.statusText}, with no JSON.`, response.status);
  }
  if (!response.ok) throw new ServerError(data?.message ?? response.statusText, response.status);
  return { data, etag: response.headers.get("ETag")?.replace(/^W\//, "") ?? "" };
}

/** @param {string} url */
export const get = async (url) => (await request("GET", url)).data;

/** @param {string} method @param {string} url @param {unknown} [value] @param {Record<string, string>} [headers] */
export const send = async (method, url, value, headers) => (await request(method, url, JSON.stringify(value), headers)).data;

/**
 * Gathers the calls that are made together into one request, for a route from a list to a list.
 * @param {string} url
 * @returns {(item: unknown) => Promise<any>}
 */
export function batched(url) {
  /** @type {{items: unknown[], results: Promise<unknown[]>} | undefined} */
  let batch;
  return (item) => {
    if (!batch) {
      /** @type {unknown[]} */
      const items = [];
      const results = Promise.resolve().then(() => {
        batch = undefined;
        return send("POST", url, items);
      });
      batch = { items, results };
    }
    const index = batch.items.push(item) - 1;
    return batch.results.then((results) => results[index]);
  };
}

/** Returns 16 random hexadecimal digits. */
export const randomID = () => Array.from(crypto.getRandomValues(new Uint8Array(8)), (b) => b.toString(16).padStart(2, "0")).join("");
