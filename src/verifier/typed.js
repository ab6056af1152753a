// What the inspector has typed. It is kept over a reload, in this tab only.
import { field } from "./view.js";
/** @import { Typed } from "./inquiry.js" */

const trustFields = ["device", "stream"];
const ruleFields = ["expect", "standard", "max-gap", "max-lag", "max-missing", "from", "to", "through", "month"];
const key = "edgenode-verifier";
/** @type {Map<string, [lowest: string, highest: string]>} By heading, so that they also serve the next proof. */
const bounds = new Map();

/** @param {string} id */
function valueOf(id) {
  const input = field(id);
  return input.validity.badInput ? "incomplete" : id === "stream" ? input.value : input.value.trim();
}

/** Reads all fields, and keeps them. @returns {Typed} */
export function readTyped() {
  /** @type {Typed} */
  const typed = { fields: Object.fromEntries([...trustFields, ...ruleFields].map(id => [id, valueOf(id)])), bounds: [...bounds].map(([heading, pair]) => [heading, ...pair]) };
  try {
    sessionStorage.setItem(key, JSON.stringify(typed));
  } catch {
    // A browser that refuses storage forgets the fields at a reload.
  }
  return typed;
}

export function restoreTyped() {
  try {
    /** @type {Typed | null} */ const typed = JSON.parse(sessionStorage.getItem(key) ?? "null");
    for (const [id, value] of Object.entries(typed?.fields ?? {})) field(id).value = value;
    for (const [heading, ...pair] of typed?.bounds ?? []) bounds.set(heading, pair);
  } catch {
    // Nothing was kept.
  }
}

/** @param {string} heading */
export function showBounds(heading) { [field("lowest").value, field("highest").value] = bounds.get(heading) ?? ["", ""]; }

/** @param {string} heading */
export function keepBounds(heading) { bounds.set(heading, [valueOf("lowest"), valueOf("highest")]); }

export function clearRules() {
  bounds.clear();
  for (const id of [...ruleFields, "lowest", "highest"]) field(id).value = "";
}
