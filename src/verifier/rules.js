// The rules, as docs/proofs.md gives them.
import { testNet } from "./witnesses.js";
import { exact } from "./telemetry.js";
import { counted, order, shownLength, shownTime } from "./readings.js";
/** @import { Readings } from "./readings.js" */

/** @typedef {{start: bigint, end: bigint}} Stretch */
/** @typedef {{lowest?: string, highest?: string}} Limit numbers in plain notation */
/** @typedef {{limits: Map<number, Limit>, maxGap?: bigint, maxLag?: bigint, from?: bigint, to?: bigint}} Rules */
/** @typedef {Stretch & {side: number, peak: number, hasEnded: boolean}} Excursion its peak is a row */
/** @typedef {{kind: string, rule: string, isMet: boolean, finding: string, breaches: number, table?: () => string[][]}} Judgement */

export const maxListed = 10000;
const maxClockLead = 60n * 10n ** 9n;
/** @param {Stretch} stretch */
export const lengthOf = ({ start, end }) => end - start;
/** @param {Stretch} stretch */
export const fromTo = ({ start, end }) => `${shownTime(start)} to ${shownTime(end)}`;

/** Compares two numbers in plain notation exactly. @param {string} left @param {string} right */
export function compareExactly(left, right) {
  const [[a, aScale], [b, bScale]] = [exact(left), exact(right)];
  return order(a * 10n ** BigInt(bScale), b * 10n ** BigInt(aScale));
}

export class Findings {
  /** @type {Map<number, Excursion[]>} */ excursions = new Map();

  /** @param {Readings} readings @param {Rules} rules */
  constructor(readings, rules) {
    this.readings = readings;
    this.rules = rules;
    this.interval = { start: rules.from ?? readings.span.start, end: rules.to ?? readings.span.end };
    this.rows = readings.byTime.filter(row => this.includes(readings.times[row]));
    this.anyValue = this.series();
    this.survey = this.#survey();
    const watched = rules.limits.size > 0 ? [...rules.limits.keys()].map(column => this.series(column)) : [this.anyValue];
    const { maxGap, maxLag } = rules;
    /** @type {Judgement[]} */
    this.judgements = [
      ...(rules.from ?? rules.to) === undefined ? [] : watched.map(series => this.#onCover(series)),
      ...[...rules.limits].map(([column, limit], i) => this.#onLimit(column, limit, watched[i])),
      ...maxGap === undefined ? [] : watched.map(series => this.#onGaps(maxGap, series)),
      ...maxLag === undefined ? [] : [this.#onLag(maxLag)],
    ];
  }

  /** @param {bigint} time */
  includes(time) { return time >= this.interval.start && time <= this.interval.end; }

  /** Where a column has numbers or, given none, where the rows have any value. @param {number} [column] @param {bigint} [maxGap] */
  series(column, maxGap = this.rules.maxGap) {
    const { times, byTime, numbers, hasValue, channels } = this.readings;
    /** @type {(row: number) => boolean} */
    const counts = column === undefined ? row => hasValue[row] > 0 : row => !Number.isNaN(numbers[column][row]);
    const [all, rows] = [byTime.filter(counts), this.rows.filter(counts)];
    /** @type {Stretch[]} */ const gaps = [];
    let start = this.interval.start;
    let longest = { start, end: start };
    for (let i = 0; i <= rows.length; i++) {
      const gap = { start, end: start = i < rows.length ? times[rows[i]] : this.interval.end };
      longest = lengthOf(gap) > lengthOf(longest) ? gap : longest;
      if (maxGap !== undefined && lengthOf(gap) > maxGap) gaps.push(gap);
    }
    const reach = all.length > 0 ? { start: times[all[0]], end: times[all[all.length - 1]] } : undefined;
    return { name: column === undefined ? undefined : channels[column].name, rows, gaps, longest, reach };
  }

  #survey() {
    const { times, batches, proof } = this.readings;
    const tally = () => ({ count: 0, first: 0n });
    const found = { origins: Array.from({ length: 6 }, tally), late: tally(), early: tally(), newLogs: tally(), lag: /** @type {Stretch | undefined} */ (undefined) };
    /** @type {(into: {count: number, first: bigint}, time: bigint) => void} */
    const note = (into, time) => { if (into.count++ === 0) into.first = time; };
    for (const batch of batches) {
      const end = proof.anchors[batch.anchor].time;
      if (batch.beginsNewLog) note(found.newLogs, times[batch.first]);
      for (const start of times.subarray(batch.first, batch.first + batch.count).filter(time => this.includes(time))) {
        note(found.origins[batch.origin], start);
        if (!found.lag || end - start > lengthOf(found.lag)) found.lag = { start, end };
        if (this.rules.maxLag !== undefined && end - start > this.rules.maxLag) note(found.late, start);
        if (start - end > maxClockLead) note(found.early, start);
      }
    }
    return found;
  }

  get warnings() {
    const { origins, early, newLogs } = this.survey;
    const tallies = /** @type {const} */ ([
      ["datedAfterAnchor", early, "Readings are dated after their own anchor, so their times cannot be right"],
      ["unsyncedClock", origins[1], "Readings were taken while the device's clock was not synced, so their times may be wrong"],
      ["zoneAssumed", origins[5], "Imported times had no time zone and were taken as UTC"],
      ["zoneAssumed", origins[3], "The sender's times had no time zone and were taken as UTC"],
      ["newLog", newLogs, "The device began a new log, as after a restore, so readings just before that may be left out"],
    ]);
    return [
      ...this.readings.proof.root.magic === testNet.magic ? [{ kind: "testNet", text: "The anchors are on TestNet, which is for trials and can be reset." }] : [],
      ...tallies.filter(([, { count }]) => count > 0).map(([kind, { count, first }, text]) => ({ kind, text: `${text} (${count.toLocaleString("en")}, the first at ${shownTime(first)}).` })),
    ];
  }

  /** @param {ReturnType<Findings["series"]>} series @returns {Judgement} */
  #onCover({ name, rows, reach }) {
    const { from, to, maxGap = 0n } = this.rules;
    const isMet = !!reach && rows.length > 0 && (from === undefined || reach.start - from <= maxGap) && (to === undefined || to - reach.end <= maxGap);
    const finding = reach ? `${rows.length > 0 ? "" : "No value lies in that time. "}The values run from ${fromTo(reach)}.` : "The proof has no such value.";
    return { kind: "cover", rule: `${name === undefined ? "Readings cover" : `${name} covers`} ${fromTo(this.interval)}`, isMet, finding, breaches: 0 };
  }

  /** @param {number} column @param {Limit} limit @param {ReturnType<Findings["series"]>} series @returns {Judgement} */
  #onLimit(column, { lowest, highest }, { name, rows, longest }) {
    const { readings } = this;
    const numbers = readings.numbers[column];
    /** Rounding keeps order, so only a draw needs the exact value. @type {(row: number, bound: string, rounded: number) => number} */
    const compare = (row, bound, rounded) => numbers[row] - rounded || compareExactly(readings.numberText(row, column), bound);
    const [low, high] = [Number(lowest), Number(highest)];
    /** @type {Excursion[]} */ const excursions = [];
    /** @type {Excursion | undefined} */ let open;
    let [least, most] = [rows[0], rows[0]];
    for (const row of rows) {
      const side = lowest !== undefined && compare(row, lowest, low) < 0 ? -1 : highest !== undefined && compare(row, highest, high) > 0 ? 1 : 0;
      [least, most] = [numbers[row] < numbers[least] ? row : least, numbers[row] > numbers[most] ? row : most];
      if (open) {
        [open.end, open.hasEnded] = [readings.times[row], side !== open.side];
        if (open.side * (numbers[row] - numbers[open.peak]) > 0) open.peak = row;
      }
      if (side !== (open?.side ?? 0)) {
        open = side === 0 ? undefined : { start: readings.times[row], end: readings.times[row], side, peak: row, hasEnded: false };
        if (open) excursions.push(open);
      }
    }

    this.excursions.set(column, excursions);
    /** @param {string} number */
    const withUnit = number => `${number} ${readings.channels[column].unit}`.trimEnd();
    const bounds = lowest === undefined ? `at most ${highest}` : highest === undefined ? `at least ${lowest}` : `between ${lowest} and ${highest}`;
    const outside = excursions.length === 0 ? "" : `Outside the limits ${counted(excursions.length, "time")}, for ${shownLength(excursions.reduce((sum, next) => sum + lengthOf(next), 0n))} in all. `;
    return {
      kind: "limit", rule: `${name} ${withUnit(bounds)}`, isMet: rows.length > 0 && excursions.length === 0, breaches: excursions.length,
      finding: rows.length === 0 ? "There is no value to check."
        : `${outside}The values range from ${readings.numberText(least, column)} to ${withUnit(readings.numberText(most, column))}. The longest gap is ${shownLength(lengthOf(longest))}.`,
      table: () => [["Start", "Length", "Peak"], ...excursions.slice(0, maxListed).map(excursion => [
        shownTime(excursion.start),
        `${excursion.hasEnded ? "" : "at least "}${shownLength(lengthOf(excursion))}`,
        `${withUnit(readings.numberText(excursion.peak, column))}, too ${excursion.side > 0 ? "high" : "low"}`,
      ])],
    };
  }

  /** @param {bigint} maxGap @param {ReturnType<Findings["series"]>} series @returns {Judgement} */
  #onGaps(maxGap, { name, rows, gaps, longest }) {
    return {
      kind: "gap", rule: `No gap${name === undefined ? "" : ` in ${name}`} longer than ${shownLength(maxGap)}`, isMet: rows.length > 0 && gaps.length === 0, breaches: gaps.length,
      finding: rows.length === 0 ? "There is no value at all." : `${gaps.length > 0 ? `${counted(gaps.length, "longer gap")}. ` : ""}The longest is ${shownLength(lengthOf(longest))}.`,
      table: () => [["Start", "Length"], ...gaps.slice(0, maxListed).map(gap => [shownTime(gap.start), shownLength(lengthOf(gap))])],
    };
  }

  /** @param {bigint} maxLag @returns {Judgement} */
  #onLag(maxLag) {
    const { late, early, lag } = this.survey;
    const breaches = late.count + early.count;
    const cause = late.count > 0 ? `${counted(late.count, "reading")} anchored later, the first of ${shownTime(late.first)}. ` : early.count > 0 ? `${counted(early.count, "reading")} dated after their own anchor. ` : "";
    const finding = lag ? `${cause}The longest wait was ${shownLength(lengthOf(lag))}.` : "There is no reading to check.";
    return { kind: "lag", rule: `Each reading anchored within ${shownLength(maxLag)}`, isMet: !!lag && breaches === 0, finding, breaches };
  }
}
