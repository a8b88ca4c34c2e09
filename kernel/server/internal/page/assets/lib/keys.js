// Names for key presses, such as "Mod+Shift+Enter". Mod is Ctrl or ⌘.

const mac = /Mac|iPhone|iPad/.test(navigator.platform);

/** @param {KeyboardEvent} event */
export function keyName(event) {
  let key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  // Alt on a Mac, and layouts without Latin letters, change the character but not the key.
  if (/^Key[A-Z]$/.test(event.code) && key.length === 1 && key > "~") key = event.code.slice(3);
  if (key === "_") key = "-";
  const shift = event.shiftKey && (key.length > 1 || /[A-Z-]/.test(key)); // some layouts need Shift for digits and signs
  return (event.ctrlKey || event.metaKey ? "Mod+" : "") + (event.altKey ? "Alt+" : "") + (shift ? "Shift+" : "") + key;
}

/** Writes a key's name as this system's users know it. @param {string} name */
export const keyLabel = (name) =>
  name.replace("Mod", mac ? "⌘" : "Ctrl").replace("Alt", mac ? "⌥" : "Alt")
    .replace("ArrowUp", "↑").replace("ArrowDown", "↓").replace("Escape", "Esc");
