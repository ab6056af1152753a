// What the page shows. All that comes from a proof goes in as text.
import { visible } from "./words.js";
/** @import { Refusal } from "./bytes.js" */
/** @import { Answer, Banner } from "./verdict.js" */
/** @import { Operations } from "./worker.js" */

/** @template {Element} T @param {string} id @param {new () => T} type */
export function part(id, type) {
  const node = document.getElementById(id);
  if (!(node instanceof type)) throw new TypeError(`The page has no part named ${id}.`);
  return node;
}

/** @param {string} id */
export const box = id => part(id, HTMLElement);
/** @param {string} id */
export const field = id => /** @type {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} */ (box(id));

/** @param {string} name @param {string | (Node | string)[]} content @param {string} className */
function element(name, content, className = "") {
  const node = Object.assign(document.createElement(name), { className });
  for (const child of [content].flat()) node.append(typeof child === "string" ? visible(child) : child);
  return node;
}

/** @param {string[][]} rows the first is the headings */
export const table = rows => element("table", rows.map((cells, row) => element("tr", cells.map(cell => element(row === 0 ? "th" : "td", cell)))));

/** A table that may have left some rows out, or nothing if it has no rows. @param {string[][]} rows @param {number} unlisted */
const listing = (rows = [], unlisted = 0) => [
  ...rows.length > 1 ? [element("div", [table(rows)], "scroll")] : [],
  ...unlisted > 0 ? [element("p", `${unlisted.toLocaleString("en")} more are not listed.`, "soft")] : [],
];

const ring = "M12 2a10 10 0 1 0 0 20a10 10 0 0 0 0-20";
const signs = {
  busy: `${ring}M12 7v5l3 2`,
  authentic: "M12 2l8 3v7c0 5-4 8-8 10c-4-2-8-5-8-10V5zM9 11h6v5H9zM10 11V9a2 2 0 0 1 4 0v2",
  within: `${ring}M7 12.5l3.5 3.5L17 9`,
  broken: "M12 3L2 21h20zM12 10v5M12 18v.1",
  refused: "M8 2h8l6 6v8l-6 6H8l-6-6V8zM8.5 8.5l7 7M15.5 8.5l-7 7",
  unchecked: `${ring}M9 9.5a3 3 0 1 1 4.5 2.6c-1 .6-1.5 1-1.5 2M12 17.5v.1`,
};

/** @param {Banner} banner */
export function showBanner({ outcome, headline, subjects, answers, warnings }) {
  Object.assign(box("verdict").dataset, { verdict: outcome, fault: "" });
  box("verdict").hidden = false;
  part("sign-path", SVGElement).setAttribute("d", signs[outcome]);
  box("headline").textContent = headline;
  box("subline").replaceChildren(...subjects.map(text => element("p", text)));
  box("answers").hidden = answers.length === 0;
  answers.forEach(([answer, detail, tone], i) => box(["authentic", "rules-met"][i]).replaceChildren(element("strong", answer, tone), element("p", detail)));
  box("warnings").replaceChildren(...warnings.map(({ kind, text }) => element("li", text, kind)));
}

/** @param {Refusal} refusal */
export function showRefusal({ fault, message }) {
  /** @type {Answer} */ const unjudged = ["Not checked", "Readings are shown only from a record that is authentic."];
  if (["otherNetwork", "notCheckable", "tooLarge", "unreadable"].includes(fault)) {
    showBanner({ outcome: "unchecked", headline: "This file could not be checked", subjects: ["Do not rely on it until it has been."], answers: [["Not known", message], unjudged], warnings: [] });
  } else {
    const meaning = {
      changed: "It was altered after it was recorded.", missingBatch: "Some of its readings were left out.", otherDevice: "It comes from another device than you expect.",
      deviceSignature: "The device that it names did not sign it.", untrustedHeader: "Its time stamp is not from the network that you trust.", unanchored: "Some of it has no time stamp.",
      otherStream: "It is of another stream than you expect.", changedReport: "What the report shows is not what its proof holds.",
    }[fault] ?? "It is damaged, was altered, or is no proof at all.";
    showBanner({ outcome: "refused", headline: "Do not trust this file", subjects: [`${meaning} Ask the sender for a new proof.`], answers: [["No", message, "no"], unjudged], warnings: [] });
  }
  box("verdict").dataset.fault = fault;
  if (fault === "otherNetwork") part("trust", HTMLDetailsElement).open = true;
}

/** @param {ReturnType<Operations["judge"]>} verdict */
export function showVerdict({ banner, judgements, facts, events, unlistedEvents, notChecked, mistakes }) {
  showBanner(banner);
  for (const input of box("rules").querySelectorAll("input, textarea")) input.ariaInvalid = String(mistakes.some(mistake => mistake.field === input.id));
  box("mistake").textContent = visible(mistakes.map(({ text }) => text).join(" "));
  box("midnight").hidden = !/T00:00(:00)?$/.test(field("to").value);
  box("judged").hidden = judgements.length === 0;
  box("judgements").replaceChildren(...judgements.map(({ kind, rule, isMet, finding, breaches, table: rows, unlisted }) => {
    const node = element("div", [element("b", isMet ? "✓ Met: " : "✕ Broken: ", isMet ? "yes" : "no"), element("b", rule), element("p", finding), ...listing(rows, unlisted)], "rule");
    node.dataset.judgement = `${kind} ${isMet} ${breaches}`;
    return node;
  }));
  box("happened").hidden = events.length === 0;
  box("events").replaceChildren(...listing([["Time", "Kind", "Text"], ...events], unlistedEvents));
  box("facts").replaceChildren(...facts.flatMap(([name, text]) => [element("dt", name), element("dd", text)]));
  box("not-checked").replaceChildren(...notChecked.map(text => element("li", text)));
}

/** @param {ReturnType<Operations["chart"]>} chart @param {string} title */
export function showChart({ viewBox, shapes, anchorsOutside }, title) {
  part("chart", SVGElement).setAttribute("viewBox", viewBox);
  part("chart", SVGElement).replaceChildren(...shapes.map(({ name, attributes, text }) => {
    const node = document.createElementNS("http://www.w3.org/2000/svg", name);
    for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, String(value));
    node.textContent = text;
    return node;
  }));
  box("chart-title").textContent = title;
  box("anchor-key").textContent = `anchor${anchorsOutside > 0 ? ` (${anchorsOutside.toLocaleString("en")} outside the time shown)` : ""}`;
}
