// The answer to each rule, in words.
import { longestFirst, maxListed } from "./checks.js";
import { MeanCheck } from "./means.js";
import { compareExactly } from "./rule.js";
import { exact } from "./telemetry.js";
import { greater, lengthOf, lesser } from "./times.js";
import { counted, shownLength } from "./words.js";
/** @import { AppliedRule, JudgedStream, Series } from "./judged.js" */
/** @import { Zone } from "./zone.js" */

/** @typedef {{kind: string, rule: string, isMet: boolean, finding: string, breaches: number, table?: string[][], unlisted?: number}} Judgement */

/** @param {(bigint | undefined)[]} lengths */
const lengthsOf = lengths => [...new Set(lengths.flatMap(length => length ?? []).map(shownLength))].join(" or, as declared later, ");

/** @param {JudgedStream} judged @param {Zone} zone @returns {Judgement[]} */
export function judge(judged, zone) {
  const { inquiry, watched, phases } = judged;
  const [gap, lag] = [lengthsOf(phases.map(phase => phase.limits.maxGap)), lengthsOf(phases.map(phase => phase.limits.maxLag))];
  const [share] = phases.flatMap(phase => phase.limits.maxMissing ?? []).sort(compareExactly);
  return [
    ...judged.requiresComplete ? [onCompleteness(judged, zone)] : [],
    ...(inquiry.from ?? inquiry.to) === undefined ? [] : watched.map(series => onCover(judged, series, zone)),
    ...judged.rules.map(applied => onLimit(applied, zone)),
    ...gap ? watched.map(series => onGaps(gap, series, zone)) : [],
    ...share ? watched.map(series => onMissing(share, series)) : [],
    ...lag ? [onLag(lag, judged, zone)] : [],
  ];
}

/** @param {JudgedStream} judged @param {Zone} zone */
export function whyIncomplete({ completeness: { cause = "noCheckpoint", notShown }, interval, readings: { span } }, zone) {
  const ends = [{ start: interval.start, end: lesser(span.start, interval.end) }, { start: greater(span.end, interval.start), end: interval.end }];
  const parts = [...notShown, ...cause === "noCheckpoint" || cause === "newLog" ? ends.filter(end => lengthOf(end) > 0n) : []];
  const reason = {
    leftOut: "The device recorded more than the proof holds.",
    endsEarly: "The proof ends before the interval does.",
    newLog: "The device began a new log, as after a restore, and what the one before held at its end cannot be known.",
    noCheckpoint: "The proof has no anchored account of all that was recorded, so readings may have been left out.",
  }[cause];
  return parts.length === 0 ? reason : `Not shown: ${parts.map(part => zone.fromTo(part)).join(" and ")}. ${reason}`;
}

/** @param {JudgedStream} judged @param {Zone} zone @returns {Judgement} */
function onCompleteness(judged, zone) {
  const { cause, asOf } = judged.completeness;
  const finding = cause ? whyIncomplete(judged, zone) : `So says the device's own account of ${zone.shown(asOf)}.`;
  return { kind: "complete", rule: "The proof holds all that was recorded for the interval", isMet: !cause, finding, breaches: 0 };
}

/** @param {JudgedStream} judged @param {Series} series @param {Zone} zone @returns {Judgement} */
function onCover({ inquiry: { from, to }, interval, strictestGap = 0n }, { name, gaps: { reach, values } }, zone) {
  const isMet = !!reach && values > 0 && (from === undefined || reach.start - interval.start <= strictestGap) && (to === undefined || interval.end - reach.end <= strictestGap);
  const finding = reach ? `${values > 0 ? "" : "No value lies in that time. "}The values run from ${zone.fromTo(reach)}.` : "The proof has no such value.";
  return { kind: "cover", rule: `${name === undefined ? "Readings cover" : `${name} covers`} ${zone.fromTo(interval)}`, isMet, finding, breaches: 0 };
}

/** @param {AppliedRule} applied @param {Zone} zone @returns {Judgement} */
function onLimit({ check, channel, series }, zone) {
  const { excursions, rule } = check;
  /** @param {{text: () => string}} [figure] */
  const withUnit = figure => `${figure?.text()} ${channel.unit}`.trimEnd();
  const outside = excursions.length === 0 ? "" : `Outside the limits ${counted(excursions.length, "time")}, for ${shownLength(check.timeOutside)} in all. `;
  const range = check.values === 0 ? "There is no value to check."
    : !(check instanceof MeanCheck) ? `The values range from ${check.least?.text()} to ${withUnit(check.greatest)}. The longest gap is ${shownLength(lengthOf(series.gaps.longest))}.`
    : check.periods === 0 ? `No ${rule.period} has 75% of its data.`
    : `${counted(check.periods, rule.period ?? "day")} from ${check.leastMean?.text()} to ${withUnit(check.greatestMean)}.`;
  const table = excursions.slice(0, maxListed).map(excursion => [
    zone.shown(excursion.start),
    `${excursion.hasEnded ? "" : "at least "}${shownLength(lengthOf(excursion))}`,
    `${excursion.peak ? withUnit(excursion.peak) : "discarded by the declared min or max"}, too ${excursion.side > 0 ? "high" : "low"}`,
  ]);
  return {
    kind: "limit", rule: rule.text, isMet: check.isMet, finding: outside + range, breaches: check.breaches,
    table: [["Start", "Length", "Peak"], ...table], unlisted: excursions.length - table.length,
  };
}

/** For a rule on a mean, periods with too little data are gaps too. @param {string} allowed @param {Series} series @param {Zone} zone @returns {Judgement} */
function onGaps(allowed, { name, gaps, rules }, zone) {
  const lacking = rules.map(({ check }) => check instanceof MeanCheck ? check.gapsTooLong : []).reduce((most, next) => next.length > most.length ? next : most, []);
  const all = longestFirst([...gaps.tooLong, ...lacking]);
  const table = all.slice(0, maxListed).map(gap => [zone.shown(gap.start), shownLength(lengthOf(gap)), gaps.tooLong.includes(gap) ? "no value" : "too little data"]);
  return {
    kind: "gap", rule: `No gap${name === undefined ? "" : ` in ${name}`} longer than ${allowed}`, isMet: gaps.values > 0 && all.length === 0, breaches: all.length,
    finding: gaps.values === 0 ? "There is no value at all." : `${all.length > 0 ? `${counted(all.length, "longer gap")}. ` : ""}The longest is ${shownLength(lengthOf(gaps.longest))}.`,
    table: [["Start", "Length", "Cause"], ...table], unlisted: all.length - table.length,
  };
}

/** @param {string} share @param {Series} series @returns {Judgement} */
function onMissing(share, { name = "the readings", readings, missing }) {
  const [digits, scale] = exact(share);
  const isMet = readings > 0 && BigInt(missing) * 100n * 10n ** BigInt(scale) <= BigInt(readings) * digits;
  const finding = `${missing.toLocaleString("en")} of ${counted(readings, "reading")} have no value.`;
  return { kind: "missing", rule: `At most ${share}% of ${name} missing`, isMet, finding, breaches: isMet ? 0 : missing };
}

/** @param {string} allowed @param {JudgedStream} judged @param {Zone} zone @returns {Judgement} */
function onLag(allowed, { late, early, unanchored, lag }, zone) {
  const breaches = late.count + early.count + unanchored.count;
  const cause = late.count > 0 ? `${counted(late.count, "reading")} anchored later, the first of ${zone.shown(late.first)}. `
    : early.count > 0 ? `${counted(early.count, "reading")} dated after their own anchor. ` : "";
  const finding = unanchored.count > 0 ? `${counted(unanchored.count, "reading")} not anchored.`
    : lag ? `${cause}The longest wait was ${shownLength(lengthOf(lag))}.` : "There is no reading to check.";
  return { kind: "lag", rule: `Each reading anchored within ${allowed}`, isMet: !!lag && breaches === 0, finding, breaches };
}
