// The chart, as shapes for the page to draw.
import { GapCheck } from "./checks.js";
import { lengthOf } from "./times.js";
import { isoTime } from "./words.js";
/** @import { JudgedStream } from "./judged.js" */
/** @import { Stretch } from "./times.js" */
/** @import { Zone } from "./zone.js" */

/** @param {string} name @param {Record<string, string | number>} attributes @param {string} text */
const shape = (name, attributes, text = "") => ({ name, attributes, text });

/** Round values that span a range. @param {number} low @param {number} high */
function valueTicks(low, high) {
  const range = high - low || Math.abs(high) / 10 || 1;
  const power = 10 ** Math.floor(Math.log10(range / 5));
  const step = power * ([1, 2, 5].find(factor => range / (factor * power) <= 5) ?? 10);
  const first = Math.floor((low - range / 50) / step);
  return Array.from({ length: Math.min(12, Math.ceil((high + range / 50) / step) - first + 1) }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

/** Round times of a zone's clock in an interval, with their labels. @param {Stretch} interval @param {Zone} zone @param {number} most @returns {[bigint, string][]} */
function timeTicks(interval, zone, most) {
  const [start, end] = [interval.start, interval.end].map(time => time + zone.offset(time));
  const seconds = [1, 5, 15, 60, 300, 900, 3600, 10800, 21600, 43200, ...[1, 2, 3, 7, 14, 30, 91, 365, 3650, 36500, 365000].map(days => days * 86400)]
    .find(size => Number(end - start) / 1e9 / size <= most) ?? 1;
  const step = BigInt(seconds) * 10n ** 9n;
  const ticks = [];
  for (let time = start / step * step; time <= end; time += step) ticks.push(time);
  return ticks.filter(time => time >= start).map(time => {
    const text = isoTime(time);
    return [zone.fromClock(time), text.endsWith("T00:00:00Z") ? text.slice(0, 10) : text.slice(11, seconds < 60 ? 19 : 16)];
  });
}

/** @param {JudgedStream} judged @param {number} column @param {Zone} zone @param {number} width */
export function drawChart(judged, column, zone, width) {
  const { readings: { times, numbers: { [column]: numbers }, proof }, interval } = judged;
  const checks = judged.rules.filter(({ series }) => series.column === column).map(({ check }) => check);
  const anchors = proof.anchors.filter(anchor => judged.includes(anchor.time));
  const height = width < 500 ? 220 : 280;
  const frame = { viewBox: `0 0 ${width} ${height}`, anchorsOutside: proof.anchors.length - anchors.length };
  const rows = numbers ? judged.rows.filter(row => Number.isFinite(numbers[row])) : [];
  if (rows.length === 0) return { ...frame, shapes: [shape("text", { x: width / 2, y: height / 2, "text-anchor": "middle" }, "There are no numbers to draw.")] };

  const bounds = checks.flatMap(({ rule }) => [rule.lowest, rule.highest]).map(Number).filter(Number.isFinite);
  let [low, high] = [Math.min(...bounds), Math.max(...bounds)];
  for (const row of rows) [low, high] = [Math.min(low, numbers[row]), Math.max(high, numbers[row])];
  const ticks = valueTicks(low, high);
  const [left, right, top, bottom] = [12 + 7 * Math.max(...ticks.map(tick => String(tick).length)), width - 6, 8, height - 34];
  /** @param {bigint} time */
  const x = time => Math.round(left + (right - left) * (lengthOf(interval) > 0n ? Number(time - interval.start) / Number(lengthOf(interval)) : 0.5));
  /** @param {number} value */
  const y = value => (bottom - (bottom - top) * ((value - ticks[0]) / (ticks[ticks.length - 1] - ticks[0]) || 0)).toFixed(1);
  /** @param {string} kind @param {string[]} pieces */
  const path = (kind, pieces) => shape("path", { class: kind, d: [...new Set(pieces)].join("") });
  /** @param {Stretch} stretch */
  const band = ({ start, end }) => `M${x(start)} ${top}H${Math.max(x(end), x(start) + 2)}V${bottom}H${x(start)}Z`;

  // With no rule on gaps, one is drawn where the step is more than three times the usual.
  const steps = new BigInt64Array(rows.length - 1).map((_, i) => times[rows[i + 1]] - times[rows[i]]).filter(step => step > 0n).sort();
  const gaps = new GapCheck(interval);
  const maxGap = judged.strictestGap ?? 3n * (steps[steps.length >> 1] ?? 0n);
  gaps.maxGap = maxGap;
  rows.forEach(row => gaps.add(times[row]));
  gaps.finish();
  /** @type {{at: number, isJoined: boolean, low: number, high: number, first: number, last: number}[]} */ const pixels = [];
  rows.forEach((row, i) => {
    const [at, value] = [x(times[row]), numbers[row]];
    const pixel = pixels.at(-1);
    if (pixel?.at === at) [pixel.low, pixel.high, pixel.last] = [Math.min(pixel.low, value), Math.max(pixel.high, value), value];
    else pixels.push({ at, isJoined: i > 0 && times[row] - times[rows[i - 1]] <= maxGap, low: value, high: value, first: value, last: value });
  });

  const shapes = [
    path("gap", gaps.tooLong.map(band)),
    path("excursion", checks.flatMap(check => check.excursions).map(band)),
    path("grid", ticks.map(tick => `M${left} ${y(tick)}H${right}`)),
    ...ticks.map(tick => shape("text", { x: left - 6, y: y(tick), dy: 4, "text-anchor": "end" }, String(tick))),
    ...timeTicks(interval, zone, Math.max(2, (right - left) / 80)).flatMap(([time, text]) => [
      path("grid", [`M${x(time)} ${top}V${bottom + 18}`]),
      shape("text", { x: Math.max(36, Math.min(x(time), width - 36)), y: height - 4, "text-anchor": "middle" }, text),
    ]),
    path("limit", bounds.map(bound => `M${left} ${y(bound)}H${right}`)),
    path("values", pixels.map(pixel => `${pixel.isJoined ? "L" : "M"}${pixel.at} ${y(pixel.first)}V${y(pixel.low)}V${y(pixel.high)}V${y(pixel.last)}`)),
    path("anchor", anchors.map(anchor => `M${x(anchor.time)} ${bottom + 4}v9`)),
  ];
  return { ...frame, shapes };
}
