// What the page shows. All that comes from a proof goes in as text.
import { testNet } from "./witnesses.js";
import { counted, order, shownLength, shownTime } from "./readings.js";
import { fromTo, lengthOf, maxListed } from "./rules.js";
/** @import { Refusal } from "./bytes.js" */
/** @import { Anchor } from "./walk.js" */
/** @import { Findings } from "./rules.js" */

/** @template {Element} T @param {string} id @param {new () => T} type */
export function part(id, type) {
  const node = document.getElementById(id);
  if (!(node instanceof type)) throw new TypeError(`The page has no part named ${id}.`);
  return node;
}

/** @param {string} id */
export const box = id => part(id, HTMLElement);
/** @param {string} id */
export const field = id => part(id, HTMLInputElement);
/** Control characters and those that turn the direction of writing could disguise a text. @param {string} text */
export const visible = text => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, letter => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** @param {string} name @param {string | (Node | string)[]} content @param {string} className */
function element(name, content, className = "") {
  const node = Object.assign(document.createElement(name), { className });
  for (const child of [content].flat()) node.append(typeof child === "string" ? visible(child) : child);
  return node;
}

/** @param {string[][]} rows the first is the headings */
export const table = rows => element("table", rows.map((cells, row) => element("tr", cells.map(cell => element(row === 0 ? "th" : "td", cell)))));
/** @typedef {[answer: string, detail: string, tone?: string]} Answer */

const ring = "M12 2a10 10 0 1 0 0 20a10 10 0 0 0 0-20";
const signs = {
  busy: `${ring}M12 7v5l3 2`,
  authentic: "M12 2l8 3v7c0 5-4 8-8 10c-4-2-8-5-8-10V5zM9 11h6v5H9zM10 11V9a2 2 0 0 1 4 0v2",
  within: `${ring}M7 12.5l3.5 3.5L17 9`,
  broken: "M12 3L2 21h20zM12 10v5M12 18v.1",
  refused: "M8 2h8l6 6v8l-6 6H8l-6-6V8zM8.5 8.5l7 7M15.5 8.5l-7 7",
  unchecked: `${ring}M9 9.5a3 3 0 1 1 4.5 2.6c-1 .6-1.5 1-1.5 2M12 17.5v.1`,
};

/** @param {keyof typeof signs} verdict @param {string} headline @param {string} subline @param {Answer[]} answers @param {{kind: string, text: string}[]} warnings */
export function showVerdict(verdict, headline, subline, answers = [], warnings = []) {
  Object.assign(box("verdict").dataset, { verdict, fault: "" });
  box("verdict").hidden = false;
  part("sign-path", SVGElement).setAttribute("d", signs[verdict]);
  box("headline").textContent = headline;
  box("subline").textContent = subline;
  box("answers").hidden = answers.length === 0;
  answers.forEach(([answer, detail, tone], i) => box(["authentic", "rules-met"][i]).replaceChildren(element("strong", answer, tone), element("p", detail)));
  box("warnings").replaceChildren(...warnings.map(({ kind, text }) => element("li", text, kind)));
}

/** @param {Refusal} refusal */
export function showRefusal({ fault, message }) {
  /** @type {Answer} */ const unjudged = ["Not checked", "Readings are shown only from a record that is authentic."];
  if (["otherNetwork", "notCheckable", "tooLarge", "unreadable"].includes(fault)) {
    showVerdict("unchecked", "This file could not be checked", "Do not rely on it until it has been.", [["Not known", message], unjudged]);
  } else {
    const meaning = {
      changed: "It was altered after it was recorded.", missingBatch: "Some of its readings were left out.", otherDevice: "It comes from another device than you expect.",
      deviceSignature: "The device that it names did not sign it.", untrustedHeader: "Its time stamp is not from the network that you trust.", unanchored: "Some of it has no time stamp.",
    }[fault] ?? "It is damaged, was altered, or is no proof at all.";
    showVerdict("refused", "Do not trust this file", `${meaning} Ask the sender for a new proof.`, [["No", message, "no"], unjudged]);
  }
  box("verdict").dataset.fault = fault;
  if (fault === "otherNetwork") part("trust", HTMLDetailsElement).open = true;
}

/** @param {Findings} findings @param {boolean} hasMistake whether a rule could not be read */
export function showFindings(findings, hasMistake) {
  const { readings, rules, judgements, survey: { lag }, warnings } = findings;
  const broken = judgements.filter(judgement => !judgement.isMet);
  const place = readings.proof.root.magic === testNet.magic ? " (on TestNet)" : "";
  const subject = `${counted(readings.times.length, "reading")}, ${fromTo(readings.span)}.`;
  /** @type {Answer} */
  const authentic = ["Yes", `The device signed these readings, and none was changed or taken out since it was anchored, that is, given a time stamp on ${readings.proof.root.builtIn ? readings.proof.root.name : "the network that you chose"}.`
    + (lag && lengthOf(lag) >= 0n ? ` Each was anchored within ${shownLength(lengthOf(lag))}.` : ""), "yes"];
  if (hasMistake) {
    showVerdict("authentic", `Authentic${place}. Rules not checked`, subject, [authentic, ["Not checked", "One of your rules could not be read. Correct it below."]], warnings);
  } else if (broken.length > 0) {
    const headline = `Authentic${place}, but ${broken.length === 1 ? "a rule is" : `${broken.length} rules are`} broken`;
    showVerdict("broken", headline, subject, [authentic, ["No", `Not met: ${broken.map(({ rule }) => rule).join("; ")}.`, "no"]], warnings);
  } else if (rules.limits.size > 0) {
    const gaps = rules.maxGap === undefined ? " You set no rule on gaps: see the longest below." : "";
    showVerdict("within", `Authentic${place} and within limits`, subject, [authentic, ["Yes", `Met: ${judgements.map(({ rule }) => rule).join("; ")}.${gaps}`, "yes"]], warnings);
  } else {
    const detail = `${judgements.length > 0 ? "Your rules on time are met. " : ""}An authentic record can still show bad values. Enter the limits under “Your rules” to find out.`;
    showVerdict("authentic", `Authentic${place}. Limits not checked`, subject, [authentic, ["No limits given", detail]], warnings);
  }

  box("judged").hidden = hasMistake || judgements.length === 0;
  box("judgements").replaceChildren(...judgements.map(judgement => {
    const node = element("div", [
      element("b", judgement.isMet ? "✓ Met: " : "✕ Broken: ", judgement.isMet ? "yes" : "no"), element("b", judgement.rule), element("p", judgement.finding),
      ...judgement.table && judgement.breaches > 0 ? [element("div", [table(judgement.table())], "scroll")] : [],
      ...judgement.table && judgement.breaches > maxListed ? [element("p", `The first ${maxListed.toLocaleString("en")} are listed.`, "soft")] : [],
    ], "rule");
    node.dataset.judgement = `${judgement.kind} ${judgement.isMet} ${judgement.breaches}`;
    return node;
  }));
  showFacts(findings);
}

/** @param {Findings} findings */
function showFacts({ readings, rules, rows, anyValue: { longest }, survey: { lag, origins } }) {
  const { device, stream, anchors, root } = readings.proof;
  const [first, ...later] = [...anchors].sort((a, b) => order(a.time, b.time));
  /** @param {Anchor} anchor */
  const described = anchor => `${shownTime(anchor.time)}, in block ${anchor.index}, transaction ${anchor.transaction}`;
  box("facts").replaceChildren(...[
    ["Device", device],
    ["Stream", stream],
    ["Interval covered", fromTo(readings.span)],
    ["Readings", `${readings.times.length.toLocaleString("en")} under ${counted(anchors.length, "anchor")}${rows.length < readings.times.length ? `; ${rows.length.toLocaleString("en")} in your interval` : ""}`],
    ["Longest gap", `${shownLength(lengthOf(longest))} with every channel silent, from ${shownTime(longest.start)}`],
    ["Longest wait for an anchor", lag ? `${shownLength(lengthOf(lag))}, for the reading of ${shownTime(lag.start)}` : "none"],
    ["Earliest anchor", described(first)],
    ...later.slice(-1).map(anchor => ["Latest anchor", described(anchor)]),
    ["Trust root", `${root.builtIn ? `${root.name}, built into this page` : `The network file “${root.name}”`} (number ${root.magic}), block ${root.index}, ${root.hash}`],
  ].flatMap(([name, text]) => [element("dt", name), element("dd", text)]));
  box("not-checked").replaceChildren(...[
    "That the sensor told the truth, or that nothing was altered before it was anchored.",
    origins[4].count + origins[5].count > 0 && "Where the readings came from: they were imported from a file, whose times and values are its own word.",
    "That the device kept no second record beside this one.",
    "That the network's validators, past or present, did not join in a fraud.",
    !field("device").value.trim() && "That this is the device you expect. Compare its address with one that you were given earlier.",
    (rules.from === undefined || rules.to === undefined) && "Anything before or after the interval covered.",
  ].flatMap(text => text ? [element("li", text)] : []));
}
