// A figure is drawn for paper. In the dark theme its colours are swapped here, and nowhere else.

export const paper = "#ffffff";
export const ink = "#1a1a1a";
export const muted = "#595959";

/** The greys of stdlib/chart/style.go, each with its dark counterpart. @type {Record<string, string>} */
const greys = {
  [paper]: "#16181d",
  [ink]: "#dde1e8",
  [muted]: "#98a1b0",
  "#000000": "#f2f4f7", // the seventh series
  "#707070": "#a9b1bf", // edges that differ in width
  "#9a9a9a": "#7b8494", // other edges
  "#d4d4d4": "#4b515d", // no value
  "#ebebeb": "#2a2e37", // the grid
  "#111111": "#111111", // text on a fill
};

/** @typedef {(color: string) => string} Palette gives the colour to draw, for one of the form #rrggbb */

/** @param {boolean} dark @param {boolean} hasImage the colours of an image cannot change, so nor may those of its key @returns {Palette} */
export function paletteFor(dark, hasImage) {
  if (!dark) return (color) => color;
  const known = new Map(Object.entries(greys));
  return (color) => {
    if (!known.has(color)) known.set(color, hasImage ? color : lifted(color));
    return known.get(color) ?? color;
  };
}

/** Lightens a colour the more the darker it is, so that it shows on a dark page and a scale keeps its order. @param {string} color */
function lifted(color) {
  const channels = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  const lightness = (0.3 * channels[0] + 0.6 * channels[1] + 0.1 * channels[2]) / 255;
  const share = 0.25 * Math.max(0, 1 - lightness / 0.7);
  return `#${channels.map((c) => Math.round(c + share * (255 - c)).toString(16).padStart(2, "0")).join("")}`;
}

/** A label cannot pass for an attribute, since its quotes are escaped. @param {string} svg @param {Palette} palette */
export const recolor = (svg, palette) => svg.replace(/(?<= (?:fill|stroke)=")#[0-9a-f]{6}/g, palette);
