// One channel in a report: its chart, and a line for each day.
import { greatest, least, maxListed } from "../checks.js";
import { headingOf, shownName } from "../names.js";
import { cellKinds } from "../readings.js";
import { greater, lengthOf, lesser, order, timeIn } from "../times.js";
import { Chart } from "./chart.js";
import { anyLength, bounded, clock, count, scaled } from "./notation.js";
/** @import { Figure } from "../checks.js" */
/** @import { JudgedStream } from "../judged.js" */
/** @import { Stretch } from "../times.js" */
/** @import { Zone } from "../zone.js" */

/** @typedef {Stretch & {readings: number, sum: number, least?: Figure, greatest?: Figure}} Day */

const daysInTable = 16;

/** The times in the interval that any of the stretches covers, in order. @param {Stretch[]} stretches @param {Stretch} interval */
function joined(stretches, interval) {
  /** @type {Stretch[]} */ const all = [];
  for (const next of stretches.sort((a, b) => order(a.start, b.start))) {
    const [last, end] = [all.at(-1), lesser(next.end, interval.end)];
    if (last && next.start <= last.end) last.end = greater(last.end, end);
    else all.push({ start: greater(next.start, interval.start), end });
  }
  return all;
}

/** With one decimal more than the readings have, and at most three. @param {Day} day */
function meanOf(day) {
  const decimals = Math.min(3, 1 + Math.max(...[day.least, day.greatest].map(figure => figure?.text().split(".")[1]?.length ?? 0)));
  return scaled(Math.floor(day.sum / day.readings * [1, 10, 100, 1000][decimals] + 0.5), decimals);
}

/** @param {JudgedStream} judged @param {number} column @param {Stretch[]} periods the days @param {bigint} maxGap @param {Zone} zone */
export function channelFigures({ readings, rows, interval, channels }, column, periods, maxGap, zone) {
  /** @type {Day[]} */ const days = periods.map(period => ({ ...period, readings: 0, sum: 0 }));
  /** @type {Stretch[]} */ const gaps = [];
  const chart = new Chart(interval);
  let [today, previous] = [0, interval.start];
  /** @param {bigint} time */
  function endsGap(time) {
    const step = { start: previous, end: time };
    previous = time;
    if (lengthOf(step) > maxGap) gaps.push(step);
    return lengthOf(step) > maxGap;
  }

  for (const row of rows.filter(one => readings.kinds[column][one] === cellKinds.number)) {
    const [time, figure] = [readings.times[row], readings.figure(row, column)];
    while (time >= days[today].end && today + 1 < days.length) today++;
    const day = days[today];
    day.readings++;
    day.sum += bounded(figure.number);
    day.least = least(day.least, figure);
    day.greatest = greatest(day.greatest, figure);
    chart.add(time, bounded(figure.number), endsGap(time));
  }
  endsGap(interval.end);

  // A mean that is outside counts as its whole day or hour, which would hide the times of a rule on each value.
  const checks = channels.filter(series => series.column === column).flatMap(series => series.rules).map(({ check }) => check);
  const timed = checks.some(check => !check.rule.statistic) ? checks.filter(check => !check.rule.statistic) : checks;
  const outside = joined(timed.flatMap(check => check.excursions.slice(0, maxListed)), interval);
  const bounds = checks.flatMap(({ rule }) => [rule.lowest ?? [], rule.highest ?? []].flat()).map(bound => bounded(Number(bound)));
  const lines = days.map(day => ({
    date: clock(day.start, zone).slice(0, 10),
    least: day.least?.text(),
    greatest: day.greatest?.text(),
    mean: day.readings > 0 ? meanOf(day) : "",
    outside: anyLength(timeIn(outside, day)),
    readings: count(day.readings),
    gaps: anyLength(timeIn(gaps, day)),
  }));
  return {
    heading: shownName(headingOf(readings.channels[column])),
    hasRules: checks.length > 0,
    understates: timed.some(check => check.excursions.length > maxListed),
    chart: chart.figures(bounds, outside, gaps, days, zone),
    tables: Array.from({ length: Math.ceil(days.length / daysInTable) }, (_, i) => ({ days: lines.slice(i * daysInTable, (i + 1) * daysInTable) })),
  };
}
