// All that a report shows, from nothing but its proof and a time zone. It must be what src/EdgeNode.Pipeline/Reports makes, letter for letter.
import { need } from "../bytes.js";
import { JudgedStream } from "../judged.js";
import { judge } from "../judgements.js";
import { shownName } from "../names.js";
import { cellKinds } from "../readings.js";
import { changedKeys } from "../statements.js";
import { day, greater, hour, lengthOf } from "../times.js";
import { warn } from "../warnings.js";
import { mainNet, testNet } from "../witnesses.js";
import { channelFigures } from "./channel.js";
import { Door } from "./door.js";
import { anyCount, clock, count, length } from "./notation.js";
// @ts-expect-error -- the bundler loads this file as a text
import template from "./report.html";
import { fill } from "./template.js";
import { trailFigures } from "./trail.js";
/** @import { Judgement } from "../judgements.js" */
/** @import { Readings } from "../readings.js" */
/** @import { Zone } from "../zone.js" */

const [maxDays, maxChannels, maxSources] = [3700n, 4, 6];

/** The fields of the last declaration whose keys begin so, without that beginning. @param {JudgedStream} judged @param {string} prefix */
const declared = ({ declaration }, prefix) =>
  [...declaration?.fields.keys() ?? []].filter(key => key.startsWith(prefix)).sort().map(key => ({ key: key.slice(prefix.length), text: declaration?.fields.get(key) }));

/** @param {JudgedStream} judged @param {Zone} zone */
function changesOf({ changes }, zone) {
  const lines = changes.flatMap(({ before, after }) =>
    changedKeys(before, after).map(key => ({ time: clock(after.time, zone), key, before: before.fields.get(key), after: after.fields.get(key) })));
  return lines.length > 0 ? [{ lines }] : [];
}

/** The channels that have limits, or else the first few that have numbers. @param {JudgedStream} judged @param {Zone} zone */
function channelsOf(judged, zone) {
  const { interval, channels, readings: { kinds }, rows, strictestGap = hour } = judged;
  const days = [zone.periodAt(interval.start, "day")];
  while (days[days.length - 1].end <= interval.end) days.push(zone.periodAt(days[days.length - 1].end, "day"));
  const columns = channels.length > 0
    ? channels.map(({ column }) => column).filter(column => column >= 0)
    : [...kinds.keys()].filter(column => rows.some(row => kinds[column][row] === cellKinds.number)).slice(0, maxChannels);
  return columns.map(column => channelFigures(judged, column, days, strictestGap, zone));
}

/** @param {JudgedStream} judged @param {Judgement[]} judgements */
function rulesOf({ rules, watched, lag, strictestGap = hour }, judgements) {
  const kinds = [...new Set(judgements.map(({ kind }) => kind))];
  return {
    limits: rules.map(({ check }) => ({
      rule: check.rule.text, isMet: check.isMet, hasValues: check.values > 0, times: anyCount(check.excursions.length), outside: length(check.timeOutside),
    })),
    ...Object.fromEntries(kinds.map(kind => [`rule.${kind}`, [{ isMet: judgements.every(one => one.kind !== kind || one.isMet) }]])),
    maxGap: length(strictestGap),
    longestGap: length(watched.map(series => lengthOf(series.gaps.longest)).reduce(greater)),
    missing: count(Math.max(...watched.map(series => series.missing))),
    longestLag: length(lag ? lengthOf(lag) : 0n),
  };
}

/** @param {Readings[]} streams the one that is reported, and then the door @param {Zone} zone */
export function makeSheet([readings, door], zone) {
  const { proof: { subject, isAnchored }, stream } = readings;
  const judged = new JudgedStream(readings, { limits: { rules: [] }, requiresComplete: true });
  const { interval, declaration, unjudged } = judged;
  need(lengthOf(interval) / day < maxDays, `No report covers more than ${maxDays} days.`);
  const judgements = judge(judged, zone).filter(({ kind }) => isAnchored || !["complete", "lag"].includes(kind));
  const verdict = judgements.some(({ isMet }) => !isMet) ? "broken" : judged.rules.length === 0 ? "noLimits" : unjudged > 0 ? "partlyJudged" : "within";
  return fill(template, [{
    zone: zone.name,
    device: subject.device,
    stream: shownName(stream),
    title: shownName(declaration?.fields.get("title") ?? stream),
    deviceName: declaration?.fields.get("device.name"),
    from: clock(interval.start, zone),
    to: clock(interval.end, zone),
    readings: count(judged.rows.length),
    verdict,
    [`verdict.${verdict}`]: true,
    isAnchored,
    [subject.magic === mainNet.magic ? "onMainNet" : subject.magic === testNet.magic ? "onTestNet" : "onOtherNetwork"]: true,
    unjudged: count(unjudged),
    about: declared(judged, "about."),
    sources: Array.from({ length: maxSources }, (_, i) => ({ fields: declared(judged, `source.${i + 1}.`) })).filter(({ fields }) => fields.length > 0),
    changes: changesOf(judged, zone),
    channels: channelsOf(judged, zone),
    doorStream: door && shownName(door.stream),
    ...rulesOf(judged, judgements),
    ...Object.fromEntries(warn(judged, zone).map(({ kind }) => [`warning.${kind}`, true])),
    failedReads: count(judged.failedReads),
    ...trailFigures(judged, door && new Door(door, interval), zone),
  }]);
}
