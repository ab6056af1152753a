// One channel's chart in a report, in whole coordinates.
import { greater, lengthOf } from "../times.js";
import { clock, scaled } from "./notation.js";
/** @import { Stretch } from "../times.js" */
/** @import { Zone } from "../zone.js" */

const [width, height, maxSteps, maxDayLabels] = [900n, 180, 5, 11];

/** One, two or five times a power of ten. @param {number} range */
function stepFor(range) {
  let power = 1;
  while (range > maxSteps * 5 * power) power *= 10;
  return power * (range <= maxSteps * power ? 1 : range <= maxSteps * 2 * power ? 2 : 5);
}

export class Chart {
  /** @type {{x: number, isJoined: boolean, first: number, least: number, greatest: number, last: number}[]} */ #columns = [];
  #interval;

  /** @param {Stretch} interval */
  constructor(interval) { this.#interval = interval; }

  /** @param {bigint} time @param {number} value @param {boolean} followsGap */
  add(time, value, followsGap) {
    const [x, column] = [this.#x(time), this.#columns.at(-1)];
    if (column?.x === x) Object.assign(column, { least: Math.min(column.least, value), greatest: Math.max(column.greatest, value), last: value });
    else this.#columns.push({ x, isJoined: !!column && !followsGap, first: value, least: value, greatest: value, last: value });
  }

  /** @param {number[]} bounds @param {Stretch[]} outside @param {Stretch[]} gaps @param {Stretch[]} days @param {Zone} zone */
  figures(bounds, outside, gaps, days, zone) {
    if (this.#columns.length === 0) return [];
    const low = Math.min(...bounds, ...this.#columns.map(column => column.least));
    const high = Math.max(...bounds, ...this.#columns.map(column => column.greatest));

    // The axis counts in thousandths.
    const step = stepFor(high === low ? 1000 : (high - low) * 1000);
    const bottom = (Math.ceil(low * 1000 / step) - 1) * step;
    const top = (Math.floor(high * 1000 / step) + 1) * step;
    /** @param {number} thousandths */
    const y = thousandths => String(Math.floor((top - thousandths) / (top - bottom) * height + 0.5));
    const levels = [];
    for (let level = bottom; level <= top; level += step) levels.push({ y: y(level), label: scaled(level, 3).replace(/\.?0{0,3}$/, "") });
    return [{
      line: this.#columns.map(({ x, isJoined, first, least, greatest, last }) => `${isJoined ? "L" : "M"}${x} ${[first, least, greatest, last].map(value => y(value * 1000)).join("V")}`).join(""),
      levels,
      bounds: bounds.map(bound => ({ y: y(bound * 1000) })),
      outsideBands: this.#bands(outside),
      gapBands: this.#bands(gaps),
      times: this.#times(days, zone),
    }];
  }

  /** @param {bigint} time */
  #x(time) { return Number((time - this.#interval.start) * width / greater(1n, lengthOf(this.#interval))); }

  /** @param {Stretch[]} stretches */
  #bands(stretches) {
    return [...new Set(stretches.map(({ start, end }) => `M${this.#x(start)} 0H${Math.max(this.#x(end), this.#x(start) + 2)}V${height}H${this.#x(start)}Z`))].join("");
  }

  /** The starts of some days, or five times of the clock when there are few days. @param {Stretch[]} days @param {Zone} zone */
  #times(days, zone) {
    const { start } = this.#interval;
    const showsDays = days.length > 3;
    const times = showsDays
      ? days.filter((_, i) => i % Math.ceil(days.length / maxDayLabels) === 0).map(day => day.start)
      : [0n, 1n, 2n, 3n, 4n].map(i => start + lengthOf(this.#interval) * i / 4n);
    return times.filter(time => time >= start).map(time => ({ x: String(this.#x(time)), label: clock(time, zone).split(" ")[showsDays ? 0 : 1] }));
  }
}
