// The check on a daily or hourly mean, or mean kinetic temperature.
import { LimitCheck, compare, figureOf, greatest, least } from "./checks.js";
import { spelling, toKelvin } from "./rule.js";
import { decimal, exact } from "./telemetry.js";
import { greater, lengthOf, lesser, order } from "./times.js";
/** @import { Figure, Instant } from "./checks.js" */
/** @import { Rule } from "./rule.js" */
/** @import { Stretch } from "./times.js" */
/** @import { Zone } from "./zone.js" */

/** ΔH/R of USP 1160. */
const activationKelvin = 10000;
/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.max(low, Math.min(value, high));
/** @param {bigint} weight @param {Stretch} stretch */
const isEnough = (weight, stretch) => weight * 4n >= lengthOf(stretch) * 3n;

/** A plain mean is exact. A mean kinetic temperature counts to four decimals. */
class WeightedMean {
  weight = 0n;
  #sum = 0n;
  #scale = 0;
  #arrheniusSum = 0;
  #kelvin;

  /** @param {Rule} rule */
  constructor(rule) { this.#kelvin = rule.statistic === "mkt" ? toKelvin.get(spelling(rule.unit)) : undefined; }

  /** @param {Figure} value @param {bigint} weight */
  add(value, weight) {
    this.weight += weight;
    if (this.#kelvin) {
      const [offset, factor] = this.#kelvin;
      this.#arrheniusSum += Number(weight) * Math.exp(-activationKelvin / clamp((value.number + offset) * factor, 1, 1e6));
      return;
    }

    const [digits, scale] = exact(value.text());
    if (scale > this.#scale) [this.#sum, this.#scale] = [this.#sum * 10n ** BigInt(scale - this.#scale), scale];
    this.#sum += digits * weight * 10n ** BigInt(this.#scale - scale);
  }

  /** To four decimals, halves away from zero. */
  get rounded() {
    if (this.#kelvin) {
      const [offset, factor] = this.#kelvin;
      const temperature = clamp(activationKelvin / -Math.log(this.#arrheniusSum / Number(this.weight)) / factor - offset, -1e9, 1e9);
      return figureOf(decimal(BigInt(Math.sign(temperature) * Math.round(Math.abs(temperature) * 1e4)), 4).text);
    }

    const [sign, divisor] = [this.#sum < 0n ? -1n : 1n, this.weight * 10n ** BigInt(this.#scale)];
    return figureOf(decimal(sign * ((2n * sign * this.#sum * 10000n + divisor) / (2n * divisor)), 4).text);
  }

  /** @param {Figure} bound */
  compareTo(bound) {
    const [digits, scale] = exact(bound.text());
    return this.#kelvin ? Math.sign(compare(this.rounded, bound)) : order(this.#sum * 10n ** BigInt(scale), digits * this.weight * 10n ** BigInt(this.#scale));
  }
}

export class MeanCheck extends LimitCheck {
  /** @type {Stretch[]} The periods with too little data. */ gaps = [];
  /** @type {Figure | undefined} */ leastMean;
  /** @type {Figure | undefined} */ greatestMean;
  periods = 0;
  /** @type {{period: Stretch, low: WeightedMean, high: WeightedMean, discardedSide: number} | undefined} */ #current;
  /** @type {bigint[]} The last five. */ #steps = [];
  /** @type {bigint | undefined} */ #firstTime;
  /** @type {Stretch | undefined} */ #covered;
  #zone;
  #maxGap;

  /** @param {Rule} rule @param {Zone} zone @param {bigint | undefined} maxGap */
  constructor(rule, zone, maxGap) {
    super(rule);
    this.#zone = zone;
    this.#maxGap = maxGap;
  }

  get isMet() { return this.periods > 0 && this.breaches === 0; }

  get gapsTooLong() { return this.gaps.filter(gap => this.#maxGap !== undefined && lengthOf(gap) > this.#maxGap); }

  /** @param {Instant} instant @param {bigint | undefined} next */
  judge({ time, least, greatest, discardedSide }, next) {
    if (!this.#current || time >= this.#current.period.end) {
      this.#closePeriod();
      this.#firstTime ??= time;
      this.#current = { period: this.#zone.periodAt(time, this.rule.period ?? "day"), low: new WeightedMean(this.rule), high: new WeightedMean(this.rule), discardedSide: 0 };
    }

    const weight = lesser(this.#weigh(next === undefined ? undefined : next - time), lengthOf(this.#current.period));
    this.#current.discardedSide = discardedSide || this.#current.discardedSide;
    if (!least || !greatest) return;
    this.#current.low.add(least, weight);
    this.#current.high.add(greatest, weight);
  }

  /** @param {Stretch} interval */
  end(interval) {
    this.#closePeriod(interval.end);
    this.#addGap(interval.start, this.#covered?.start ?? interval.end);
    this.#addGap(this.#covered?.end ?? interval.end, interval.end);
  }

  /** A value stands for the step to the next, unless that is a gap. Then it stands for the usual step. @param {bigint | undefined} step */
  #weigh(step) {
    if (step !== undefined) this.#steps = [...this.#steps.slice(-4), step];
    const usual = [...this.#steps].sort(order)[(this.#steps.length - 1) >> 1] ?? 0n;
    return step !== undefined && (step <= (this.#maxGap ?? 0n) || step * 2n <= usual * 3n) ? step : usual;
  }

  /** @param {bigint} [end] */
  #closePeriod(end) {
    if (!this.#current) return;
    const { period, low, high, discardedSide } = this.#current;

    // A period that the first value or the interval's end cuts short is no gap if what is left of it has its data.
    const part = { start: greater(period.start, this.#firstTime ?? period.start), end: lesser(period.end, end ?? period.end) };
    const isJudged = isEnough(low.weight, period);
    if (isJudged || isEnough(low.weight, part)) {
      this.#addGap(this.#covered?.end ?? period.start, period.start);
      this.#covered = { start: this.#covered?.start ?? (isJudged ? period : part).start, end: period.end };
    }

    const outside = (isJudged ? this.#judgeMean(low, high) : undefined) ?? { side: discardedSide };
    if (outside.side !== 0) this.count({ ...period, ...outside, hasEnded: true }, true);
  }

  /** @param {WeightedMean} low @param {WeightedMean} high */
  #judgeMean(low, high) {
    this.periods++;
    [this.leastMean, this.greatestMean] = [least(this.leastMean, low.rounded), greatest(this.greatestMean, high.rounded)];
    const strict = Number(this.rule.isStrict);
    if (this.highest && high.compareTo(this.highest) > -strict) return { side: 1, peak: high.rounded };
    return this.lowest && low.compareTo(this.lowest) < strict ? { side: -1, peak: low.rounded } : undefined;
  }

  /** @param {bigint} start @param {bigint} end */
  #addGap(start, end) { if (end > start) this.gaps.push({ start, end }); }
}
