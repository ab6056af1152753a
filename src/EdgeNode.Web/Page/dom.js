// Builds and finds elements. Text always goes in as text.

/** @typedef {Record<string, string | number | null>} Attributes */

/** @template {Element} T @param {T} made @param {Attributes} attributes @param {(Node | string)[]} children */
function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null) made.setAttribute(name, String(value));
  }
  made.append(...children);
  return made;
}

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {(Node | string)[]} children */
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const input = id => /** @type {HTMLInputElement} */ (byId(id));

/** Changes only the children that differ, so that focus and selected text outlast a refresh. @param {Element} parent @param {(Node | string)[]} children */
export function show(parent, ...children) {
  children.map(child => typeof child === "string" ? new Text(child) : child).forEach((child, i) => {
    const old = parent.childNodes.item(i);
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}
