// One stream of a verified proof, held to an inspector's limits or to its declared ones.
import { GapCheck, LimitCheck } from "./checks.js";
import { Completeness } from "./completeness.js";
import { MeanCheck } from "./means.js";
import { RuleMistake, findChannel } from "./names.js";
import { cellKinds } from "./readings.js";
import { declaredLimits, discardedSide, inUnitOf, isEmpty } from "./rule.js";
import { earliestTime, latestTime, numberIn, timeOrigins } from "./statements.js";
import { greater, lengthOf, lesser, order, overlap, second } from "./times.js";
import { Zone } from "./zone.js";
/** @import { Readings } from "./readings.js" */
/** @import { Limits, Rule } from "./rule.js" */
/** @import { Statement } from "./statements.js" */
/** @import { Channel } from "./telemetry.js" */
/** @import { Stretch } from "./times.js" */

/** @typedef {{limits: Limits, from?: bigint, to?: bigint, requiresComplete?: boolean}} Inquiry with empty limits, the declared ones apply */
/** @typedef {{declaration?: Statement, limits: Limits, first: bigint, readings: number}} Phase the readings in the interval under one declaration */
/** @typedef {{check: LimitCheck, channel: Channel, counts: boolean[], discardedSides: number[], series: Series}} AppliedRule the arrays are by phase */
/** @typedef {{column: number, name?: string, rules: AppliedRule[], gaps: GapCheck, readings: number, missing: number}} Series a channel, or with no name the rows as a whole */

const maxClockLead = 60n * second;
/** @param {Rule} a @param {Rule} b */
const isSameRule = (a, b) => a.text === b.text && a.converts === b.converts;

class Tally {
  count = 0;
  first = 0n;

  /** @param {bigint} time */
  add(time) {
    if (this.count === 0) this.first = time;
    this.count++;
  }
}

/** @param {Statement | undefined} declaration */
export function declaredZone(declaration) {
  const name = declaration?.fields.get("device.time_zone");
  try {
    return new Zone(name);
  } catch {
    throw new RuleMistake(`This browser does not know the declared time zone “${name}”.`);
  }
}

export class JudgedStream {
  /** @type {Phase[]} There is at least one. */ phases = [];
  /** @type {Series[]} The channels that have rules. */ channels = [];
  /** @type {AppliedRule[]} */ rules = [];
  /** @type {Rule[]} The inspector's rules whose channel this stream does not have. */ unmatched = [];
  /** @type {Stretch | undefined} The greatest. */ lag;
  origins = Object.values(timeOrigins).map(() => new Tally());
  late = new Tally();
  early = new Tally();
  newLogs = new Tally();
  unanchored = new Tally();

  /** @param {Readings} readings @param {Inquiry} inquiry */
  constructor(readings, inquiry) {
    this.readings = readings;
    this.inquiry = inquiry;
    const declarations = [...new Set(readings.batches.map(batch => batch.declaration))];
    this.usesDeclared = isEmpty(inquiry.limits) && declarations.some(declaration => declaration && !isEmpty(declaredLimits(declaration)));
    this.requiresComplete = !!inquiry.requiresComplete || this.usesDeclared;
    this.interval = this.#chooseInterval();
    this.completeness = new Completeness(readings.proof, readings.stream, this.interval);
    /** The rows in the interval, in the order of time. */
    this.rows = readings.byTime.filter(row => this.includes(readings.times[row]));
    const phaseOfRow = this.#survey();
    this.declaration = this.phases.at(-1)?.declaration ?? declarations.at(-1);
    this.anyValue = this.#newSeries(-1);
    const rules = this.phases.flatMap(phase => phase.limits.rules);
    rules.filter((rule, i) => rules.findIndex(other => isSameRule(rule, other)) === i).forEach(rule => this.#watch(rule));
    for (const series of [this.anyValue, ...this.channels]) this.#run(series, phaseOfRow);
  }

  /** The series to which the limits on gaps, cover and missing values apply. */
  get watched() { return this.channels.length > 0 ? this.channels : [this.anyValue]; }

  /** The readings that no rule on values was in force for. */
  get unjudged() { return this.phases.reduce((sum, phase) => sum + (phase.limits.rules.length === 0 ? phase.readings : 0), 0); }

  /** Failed reads and texts where a rule wants a number. With no rule, the failed reads of all channels. */
  get failedReads() {
    const { kinds } = this.readings;
    const [columns, lowest] = this.channels.length > 0 ? [this.channels.map(series => kinds[series.column] ?? []), cellKinds.text] : [kinds, cellKinds.failed];
    return columns.reduce((sum, column) => sum + this.rows.filter(row => column[row] >= lowest).length, 0);
  }

  get strictestGap() {
    const gaps = this.phases.flatMap(phase => phase.limits.maxGap ?? []);
    return gaps.length > 0 ? gaps.reduce(lesser) : undefined;
  }

  get events() {
    const { from = earliestTime, to = latestTime } = this.inquiry;
    return this.readings.proof.events.filter(event => [this.readings.stream, ""].includes(event.stream) && event.end >= from && event.start <= to);
  }

  /** Each declaration after the first that bears on the interval, with the one before. */
  get changes() {
    const declarations = this.phases.flatMap(phase => phase.declaration ?? []);
    return declarations.slice(1).map((after, i) => ({ before: declarations[i], after }));
  }

  /** @param {bigint} time */
  includes(time) { return time >= this.interval.start && time <= this.interval.end; }

  /** An open end is the one that the proof was made for. Unless the proof must be complete, it is drawn in to the readings. */
  #chooseInterval() {
    const { proof: { subject }, span } = this.readings;
    const { from, to } = this.inquiry;
    const start = from ?? (this.requiresComplete && subject.start !== earliestTime ? subject.start : greater(subject.start, span.start));
    const end = to ?? (this.requiresComplete && subject.end !== latestTime ? subject.end : lesser(subject.end, span.end));
    return to === undefined ? { start, end: greater(start, end) } : { start: lesser(start, end), end };
  }

  /** Goes through the rows in the order of recording. Returns each row's phase, which is -1 outside the interval. */
  #survey() {
    const { times, batches, proof, stream } = this.readings;
    const phaseOfRow = new Int32Array(times.length).fill(-1);
    const datedAhead = proof.events.filter(event => event.stream === stream && event.fields.get("type") === "datedAfterAnchor");
    for (const batch of batches) {
      if (batch.beginsNewLog) this.newLogs.add(times[batch.first]);
      // The device's own word that the batch had an earlier anchor than the proof may show. Each log numbers its batches from 0.
      const earlier = datedAhead.filter(event => numberIn(event.fields, "batch") === BigInt(batch.number) && overlap(event, batch.rows))
        .flatMap(({ fields }) => numberIn(fields, "anchor") ?? []).sort(order).at(0);
      for (let row = batch.first; row < batch.first + batch.count; row++) {
        const time = times[row];
        if (!this.includes(time)) continue;
        const phase = this.#enterPhase(batch.declaration, time);
        phaseOfRow[row] = this.phases.length - 1;
        phase.readings++;
        this.origins[batch.origin].add(time);
        if (batch.anchor === undefined) this.unanchored.add(time);
        else this.#addLag({ start: time, end: earlier !== undefined && time - earlier > maxClockLead ? earlier : proof.anchors[batch.anchor].time }, phase.limits.maxLag);
      }
    }

    if (this.phases.length === 0) this.phases.push({ limits: this.inquiry.limits, first: this.interval.start, readings: 0 });
    return phaseOfRow;
  }

  /** Taking the limits away does not end them: the last that were declared go on counting. @param {Statement | undefined} declaration @param {bigint} first */
  #enterPhase(declaration, first) {
    const last = this.phases.at(-1);
    if (last && last.declaration === declaration) return last;
    const own = !isEmpty(this.inquiry.limits) || !declaration ? this.inquiry.limits : declaredLimits(declaration);
    const phase = { declaration, limits: own.rules.length === 0 && last?.limits.rules.length ? last.limits : own, first, readings: 0 };
    this.phases.push(phase);
    return phase;
  }

  /** @param {Stretch} lag @param {bigint | undefined} maxLag */
  #addLag(lag, maxLag) {
    if (!this.lag || lengthOf(lag) > lengthOf(this.lag)) this.lag = lag;
    if (maxLag !== undefined && lengthOf(lag) > maxLag) this.late.add(lag.start);
    if (lengthOf(lag) < -maxClockLead) this.early.add(lag.start);
  }

  /** @param {number} column @param {string} [name] @returns {Series} */
  #newSeries(column, name) { return { column, name, rules: [], gaps: new GapCheck(this.interval), readings: 0, missing: 0 }; }

  /** Only channels with a value in the interval can make a name ambiguous, so what else the proof holds changes no verdict. @param {Rule} rule */
  #watch(rule) {
    const { channels, kinds } = this.readings;
    const present = channels.filter((_, column) => this.rows.some(row => kinds[column][row] !== cellKinds.missing));
    const found = findChannel(rule, present);
    const column = found >= 0 ? channels.indexOf(present[found]) : findChannel(rule, channels);
    if (column < 0 && !this.usesDeclared) {
      this.unmatched.push(rule);
      return;
    }

    const channel = channels[column] ?? { name: rule.channel, unit: rule.unit || "°C" };
    let series = this.channels.find(known => known.column === column && known.name === channel.name);
    if (!series) {
      series = this.#newSeries(column, channel.name);
      this.channels.push(series);
    }
    const inUnit = inUnitOf(rule, channel);
    const applied = {
      check: rule.statistic ? new MeanCheck(inUnit, declaredZone(this.declaration), this.strictestGap) : new LimitCheck(inUnit),
      channel,
      counts: this.phases.map(phase => phase.limits.rules.some(other => isSameRule(rule, other))),
      discardedSides: this.phases.map(phase => phase.declaration ? discardedSide(phase.declaration, rule, channel) : 0),
      series,
    };
    series.rules.push(applied);
    this.rules.push(applied);
  }

  /** @param {Series} series @param {Int32Array} phaseOfRow */
  #run(series, phaseOfRow) {
    const { readings } = this;
    const { column, gaps } = series;
    /** @type {bigint | undefined} */ let lastMaxGap;
    for (const row of readings.byTime) {
      const [time, phase] = [readings.times[row], phaseOfRow[row]];
      const kind = series === this.anyValue ? Number(readings.hasValue(row)) : readings.kinds[column]?.[row];
      const isValue = kind === cellKinds.number;
      const limits = this.phases[phase]?.limits;
      if (limits && isValue) {
        // A gap across a change of the limits is held to the stricter.
        gaps.maxGap = lastMaxGap !== undefined && limits.maxGap !== undefined ? lesser(lastMaxGap, limits.maxGap) : limits.maxGap ?? lastMaxGap;
        lastMaxGap = limits.maxGap;
      }

      if (limits?.maxMissing !== undefined) {
        series.readings++;
        if (!isValue) series.missing++;
      }
      for (const { check, counts, discardedSides } of series.rules) {
        if (counts[phase] && isValue) check.add(time, readings.figure(row, column));
        else if (counts[phase] && kind === cellKinds.failed && discardedSides[phase] !== 0) check.addDiscarded(time, discardedSides[phase]);
      }
      if (isValue) gaps.add(time);
    }

    gaps.maxGap = lastMaxGap ?? this.strictestGap;
    gaps.finish();
    for (const { check } of series.rules) check.finish(this.interval);
  }
}
