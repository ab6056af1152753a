// The checks that take one value at a time: a limit, and gaps.
import { compareExactly } from "./rule.js";
import { greater, lengthOf, order } from "./times.js";
/** @import { Rule } from "./rule.js" */
/** @import { Stretch } from "./times.js" */

/** @typedef {{number: number, isLong: boolean, text: () => string}} Figure a number, and its exact plain notation. It is long if the two may differ */
/** @typedef {Stretch & {side: number, peak?: Figure, hasEnded: boolean}} Excursion it has no peak if its values were discarded */
/** @typedef {{time: bigint, least?: Figure, greatest?: Figure, discardedSide: number}} Instant all the values of one time */

export const maxListed = 10000;

/** @param {string} text @returns {Figure} */
export const figureOf = text => ({ number: Number(text), isLong: text.length > 15, text: () => text });
/** Rounding keeps order, so only a draw needs the exact value. @param {Figure} a @param {Figure} b */
export const compare = (a, b) => a.number - b.number || (a.isLong || b.isLong ? compareExactly(a.text(), b.text()) : 0);
/** @param {Figure | undefined} held @param {Figure} next */
export const least = (held, next) => held && compare(held, next) <= 0 ? held : next;
/** @param {Figure | undefined} held @param {Figure} next */
export const greatest = (held, next) => held && compare(held, next) >= 0 ? held : next;
/** @param {Stretch[]} stretches */
export const longestFirst = stretches => [...stretches].sort((a, b) => order(lengthOf(b), lengthOf(a)) || order(a.start, b.start));

/** Holds each value to a rule's bounds. Values come in the order of time. */
export class LimitCheck {
  /** @type {Excursion[]} */ excursions = [];
  /** @type {Figure | undefined} */ least;
  /** @type {Figure | undefined} */ greatest;
  values = 0;
  conflicts = 0;
  breaches = 0;
  timeOutside = 0n;
  /** @type {Instant | undefined} */ #latest;
  /** @type {Excursion | undefined} */ #open;

  /** @param {Rule} rule */
  constructor(rule) {
    this.rule = rule;
    this.lowest = rule.lowest === undefined ? undefined : figureOf(rule.lowest);
    this.highest = rule.highest === undefined ? undefined : figureOf(rule.highest);
  }

  get isMet() { return this.values > 0 && this.breaches === 0; }

  /** @param {bigint} time @param {Figure} value */
  add(time, value) {
    const now = this.#moveTo(time);
    const isConflict = () => !!now.least && !!now.greatest && now.least !== now.greatest;
    const wasConflict = isConflict();
    [now.least, now.greatest] = [least(now.least, value), greatest(now.greatest, value)];
    [this.least, this.greatest] = [least(this.least, value), greatest(this.greatest, value)];
    this.values++;
    if (isConflict() && !wasConflict) this.conflicts++;
  }

  /** @param {bigint} time @param {number} side */
  addDiscarded(time, side) { this.#moveTo(time).discardedSide = side; }

  /** Puts the excursions worst first. @param {Stretch} interval */
  finish(interval) {
    if (this.#latest) this.judge(this.#latest, undefined);
    this.end(interval);
    this.excursions.sort((a, b) => order(lengthOf(b), lengthOf(a)) || this.#distance(b) - this.#distance(a) || order(a.start, b.start));
  }

  /** @param {Instant} instant @param {bigint | undefined} _next the time of the next instant */
  // eslint-disable-next-line no-unused-vars -- a check on a mean needs it
  judge(instant, _next) {
    const begun = this.#worst(instant);
    const open = this.#open;
    if (open) open.end = instant.time;
    // Against an allowance, a jump from one side to the other does not end the time outside.
    if (!open || !begun || (begun.side !== open.side && this.rule.allowance === undefined)) {
      if (open) this.#close({ ...open, hasEnded: true });
      this.#open = begun;
      return;
    }

    const isFarther = begun.side === open.side && begun.peak && open.peak ? Math.sign(compare(begun.peak, open.peak)) === begun.side : this.#distance(begun) > this.#distance(open);
    if (isFarther) [open.side, open.peak] = [begun.side, begun.peak];
  }

  /** Nothing shows that an open excursion ended, so against an allowance it counts to the end of the interval. @param {Stretch} interval */
  end(interval) {
    if (this.#open) this.#close({ ...this.#open, end: this.rule.allowance === undefined ? this.#open.end : greater(this.#open.end, interval.end) });
  }

  /** @param {Excursion} excursion @param {boolean} isBreach */
  count(excursion, isBreach) {
    this.excursions.push(excursion);
    this.timeOutside += lengthOf(excursion);
    if (isBreach) this.breaches++;
  }

  /** @param {Excursion} excursion */
  #close(excursion) {
    const { allowance, isCumulative } = this.rule;
    this.count(excursion, allowance === undefined || lengthOf(excursion) + (isCumulative ? this.timeOutside : 0n) > allowance);
  }

  /** @param {Instant} instant @returns {Excursion | undefined} */
  #worst({ time, least, greatest, discardedSide }) {
    const strict = this.rule.isStrict;
    /** @type {(low?: Figure, high?: Figure) => boolean} */
    const isReversed = (low, high) => !!low && !!high && (strict ? compare(low, high) >= 0 : compare(low, high) > 0);
    const [side, peak] = isReversed(greatest, this.highest) ? [1, greatest] : isReversed(this.lowest, least) ? [-1, least] : [discardedSide, undefined];
    return side === 0 ? undefined : { start: time, end: time, side, peak, hasEnded: false };
  }

  /** @param {Excursion} excursion */
  #distance({ side, peak }) { return peak ? side * (peak.number - ((side > 0 ? this.highest : this.lowest)?.number ?? 0)) : -1; }

  /** @param {bigint} time */
  #moveTo(time) {
    if (this.#latest?.time === time) return this.#latest;
    if (this.#latest) this.judge(this.#latest, time);
    this.#latest = { time, discardedSide: 0 };
    return this.#latest;
  }
}

/** The stretches with no value, the interval's two ends included. */
export class GapCheck {
  /** @type {bigint | undefined} */ maxGap;
  /** @type {Stretch | undefined} From the first value to the last, also outside the interval. */ reach;
  /** @type {Stretch[]} */ tooLong = [];
  values = 0;
  #interval;
  #previous;

  /** @param {Stretch} interval */
  constructor(interval) {
    this.#interval = interval;
    this.#previous = interval.start;
    this.longest = { start: interval.start, end: interval.start };
  }

  /** @param {bigint} time */
  add(time) {
    this.reach ??= { start: time, end: time };
    this.reach.end = time;
    if (time < this.#interval.start || time > this.#interval.end) return;
    this.values++;
    this.#close(time);
  }

  finish() { this.#close(this.#interval.end); }

  /** @param {bigint} time */
  #close(time) {
    const gap = { start: this.#previous, end: time };
    this.#previous = time;
    if (lengthOf(gap) > lengthOf(this.longest)) this.longest = gap;
    if (this.maxGap !== undefined && lengthOf(gap) > this.maxGap) this.tooLong.push(gap);
  }
}
