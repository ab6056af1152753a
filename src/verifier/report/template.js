// Fills the part of Mustache that a report uses: {{name}}, {{#name}} and {{^name}}.

/** @typedef {{[name: string]: string | boolean | undefined | Figures[]}} Figures */

/** Control characters, and those that turn the direction of writing, could disguise a text. @param {string} text */
const escape = text => text.replace(/[&<>"]/g, letter => `&#${letter.charCodeAt(0)};`).replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, " ");

/** A name is looked up in the innermost figures first. @param {string} template @param {Figures[]} scopes @returns {string} */
export function fill(template, scopes) {
  return template.replace(/{{([#^])([\w.]+)}}(.*?){{\/\2}}|{{([\w.]+)}}/gs, (_, sign, sectionName, section, name = sectionName) => {
    const value = scopes.find(scope => Object.hasOwn(scope, name))?.[name];
    if (!sign) return escape(String(value ?? ""));
    const items = Array.isArray(value) ? value : value ? [{}] : [];
    return (sign === "#" ? items : items.length === 0 ? [{}] : []).map(item => fill(section, [item, ...scopes])).join("");
  });
}
