// All that the page says of an authentic proof.
import { judge, whyIncomplete } from "./judgements.js";
import { headingOf, shownName } from "./names.js";
import { isEmpty } from "./rule.js";
import { lengthOf, order } from "./times.js";
import { differences, warn } from "./warnings.js";
import { testNet } from "./witnesses.js";
import { counted, shownLength } from "./words.js";
/** @import { Anchor } from "./anchors.js" */
/** @import { JudgedStream } from "./judged.js" */
/** @import { Judgement } from "./judgements.js" */
/** @import { Warning } from "./warnings.js" */
/** @import { Zone } from "./zone.js" */

/** @typedef {[answer: string, detail: string, tone?: string]} Answer */
/** @typedef {"busy" | "authentic" | "within" | "broken" | "refused" | "unchecked"} Outcome */
/** @typedef {{outcome: Outcome, headline: string, subjects: string[], answers: Answer[], warnings: Warning[]}} Banner */

const maxEventsListed = 1000;

/** A stream's name and title. The owner chose both, so they stand in quotes. @param {JudgedStream} judged */
function nameOf({ readings, declaration }) {
  const title = declaration?.fields.get("title");
  return `“${shownName(readings.stream)}”${title === undefined ? "" : ` (“${shownName(title)}”)`}`;
}

/** Whether there are rules on values, and they were in force for every reading of their streams. @param {JudgedStream[]} streams */
const judgesAllValues = streams => streams.some(one => one.rules.length > 0) && streams.every(one => one.rules.length === 0 || one.unjudged === 0);

/** @param {JudgedStream[]} streams @param {Zone} zone @param {boolean} hasMistake whether a rule could not be read or applied @param {boolean} knowsDevice */
export function describe(streams, zone, hasMistake, knowsDevice) {
  const { proof } = streams[0].readings;
  /** @type {(judged: JudgedStream, text: string) => string} */
  const named = (judged, text) => streams.length > 1 ? `${nameOf(judged)}: ${text}` : text;
  const judgements = hasMistake ? [] : streams.flatMap(one => judge(one, zone).map(judgement => ({ ...judgement, rule: named(one, judgement.rule) })));
  const isTestNet = proof.anchors.length > 0 && proof.root?.magic === testNet.magic;
  const warnings = [
    ...isTestNet ? [{ kind: "testNet", text: "The anchors are on TestNet, which is for trials and can be reset." }] : [],
    ...streams.flatMap(one => warn(one, zone).map(({ kind, text }) => ({ kind, text: named(one, text) }))),
  ];
  const [outcome, headline, rulesAnswer] = answerOnRules(streams, judgements, hasMistake, `Authentic${isTestNet ? " (on TestNet)" : ""}`);
  const network = proof.root?.builtIn ? proof.root.name : "the network that you chose";
  /** @type {Answer} */
  const authentic = proof.isAnchored
    ? ["Yes", `The device signed these readings, and none was changed since it was anchored, that is, given a time stamp on ${network}.`, "yes"]
    : ["Not known", "The device signed these readings, but not all have a time stamp. Whoever has its key could have written them at any time."];
  /** @type {Banner} */
  const banner = {
    ...proof.isAnchored ? { outcome, headline } : { outcome: "unchecked", headline: "Signed, not anchored" },
    subjects: streams.map(one => whatWasJudged(one, zone)),
    answers: [authentic, rulesAnswer],
    warnings,
  };
  const events = [...new Set(streams.flatMap(one => one.events))];
  return {
    banner,
    judgements,
    facts: [["Device", proof.subject.device], ...streams.flatMap(one => factsOf(one, zone)), ...anchoring(streams[0], zone)],
    events: events.slice(0, maxEventsListed).map(({ time, fields }) => [zone.shown(time), fields.get("type") ?? "", fields.get("text") ?? ""]),
    unlistedEvents: Math.max(0, events.length - maxEventsListed),
    notChecked: notChecked(streams[0], knowsDevice),
  };
}

/** @param {JudgedStream[]} streams @param {Judgement[]} judgements @param {boolean} hasMistake @param {string} opening @returns {[Outcome, string, Answer]} */
function answerOnRules(streams, judgements, hasMistake, opening) {
  const broken = judgements.filter(judgement => !judgement.isMet);
  const whose = isEmpty(streams[0].inquiry.limits) ? "Declared by the device" : "Your own rules";
  const unjudged = streams.reduce((sum, one) => sum + (one.rules.length > 0 ? one.unjudged : 0), 0);
  if (hasMistake) return ["authentic", `${opening}. Rules not checked`, ["Not checked", "A rule could not be read or applied. See “Your rules” below."]];
  if (broken.length > 0) {
    return ["broken", `${opening}, but ${broken.length === 1 ? "a rule is" : `${broken.length} rules are`} broken`, ["No", `Not met: ${broken.map(({ rule }) => rule).join("; ")}.`, "no"]];
  }
  if (judgesAllValues(streams)) {
    const gaps = streams.some(one => one.rules.length > 0 && one.strictestGap === undefined) ? " There is no rule on gaps: see the longest below." : "";
    return ["within", `${opening} and within limits`, ["Yes", `${whose}, and met: ${judgements.map(({ rule }) => rule).join("; ")}.${gaps}`, "yes"]];
  }
  if (unjudged > 0) {
    return ["authentic", `${opening}. Limits checked only in part`, ["In part", `${counted(unjudged, "reading")} came before any limits were declared. The others meet every rule.`]];
  }
  const detail = `${judgements.length > 0 ? "The rules on time are met. " : ""}An authentic record can still show bad values. Enter the limits under “Your rules” to find out.`;
  return ["authentic", `${opening}. Limits not checked`, ["No limits given", detail]];
}

/** @param {JudgedStream} judged @param {Zone} zone */
function whatWasJudged(judged, zone) {
  const channels = [...new Set(judged.rules.map(({ channel }) => shownName(headingOf(channel))))];
  const complete = judged.completeness.cause ? `NOT COMPLETE. ${whyIncomplete(judged, zone)}` : "Complete.";
  const onChannels = channels.length > 0 ? `, judged on ${channels.join(" and ")}` : "";
  return `Stream ${nameOf(judged)}: ${counted(judged.rows.length, "reading")}, ${zone.fromTo(judged.interval)}${onChannels}. ${complete}`;
}

/** @param {JudgedStream} judged @param {Zone} zone */
function factsOf({ readings, rows, channels, anyValue: { gaps: { longest } }, lag, phases, changes }, zone) {
  const uncovered = readings.headings.filter((_, column) => !channels.some(series => series.column === column)).map(shownName);
  const declared = phases.find(phase => phase.declaration)?.declaration;
  const inInterval = rows.length < readings.times.length ? `; ${rows.length.toLocaleString("en")} in the interval` : "";
  return [
    ["Stream", shownName(readings.stream)],
    ["Interval covered", zone.fromTo(readings.span)],
    ["Readings", `${readings.times.length.toLocaleString("en")} under ${counted(readings.proof.anchors.length, "anchor")}${inInterval}`],
    ...channels.length > 0 && uncovered.length > 0 ? [["No rule covers", uncovered.join(", ")]] : [],
    ["Longest gap", `${shownLength(lengthOf(longest))} with every channel silent, from ${zone.shown(longest.start)}`],
    ["Longest wait for an anchor", lag ? `${shownLength(lengthOf(lag))}, for the reading of ${zone.shown(lag.start)}` : "none"],
    ...declared ? [[`Declared ${zone.shown(declared.time)}`, [...declared.fields].map(([key, text]) => `${key} = ${shownName(text)}`).join("; ")]] : [],
    ...changes.map(({ before, after }) => [`Changed ${zone.shown(after.time)}`, differences(before, after)]),
  ];
}

/** @param {JudgedStream} judged @param {Zone} zone */
function anchoring({ readings: { proof: { anchors, checkpoints, subject, root } } }, zone) {
  const [first, ...later] = [...anchors].sort((a, b) => order(a.time, b.time));
  if (!first || !root) return [];
  /** @param {Anchor} anchor */
  const described = anchor => `${zone.shown(anchor.time)}, in block ${anchor.index}, transaction ${anchor.transaction}`;
  return [
    ...checkpoints.slice(-1).map(({ trees }) => ["Other streams", `${Math.max(0, trees - 1 - subject.streams.length)}, of which the proof shows nothing`]),
    ["Earliest anchor", described(first)],
    ...later.slice(-1).map(anchor => ["Latest anchor", described(anchor)]),
    ["Trust root", `${root.builtIn ? `${root.name}, built into this page` : `The network file “${root.name}”`} (number ${root.magic}), block ${root.index}, ${root.hash}`],
  ];
}

/** @param {JudgedStream} judged @param {boolean} knowsDevice */
const notChecked = ({ readings, inquiry }, knowsDevice) => [
  "That the sensor told the truth, or that nothing was altered before it was anchored.",
  "That the device kept no second record beside this one.",
  "That the network's validators, past or present, did not join in a fraud.",
  readings.proof.subject.version === 1 && "The stream's source, corrections and declared limits, or how many other streams there are: a proof of version 1 has none of that.",
  !knowsDevice && "That this is the device you expect. Compare its address with one that you were given earlier.",
  (inquiry.from === undefined || inquiry.to === undefined) && "Anything before or after the interval that was judged.",
].flatMap(text => text || []);
