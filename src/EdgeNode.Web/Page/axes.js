// Where a chart's grid lines go, and what they are called.
import { day, hour, minute, second, timeFormat } from "./words.js";

/** @typedef {{ at: number, label: string }} Tick */

const month = 30 * day;
const intervals = [
  ...[1, 2, 5, 15, 30].map(n => n * second), ...[1, 2, 5, 10, 15, 30].map(n => n * minute), ...[1, 2, 3, 6, 12].map(n => n * hour),
  ...[1, 2, 4, 7, 14].map(n => n * day), ...[1, 2, 3, 6, 12, 24, 60, 120, 600].map(n => n * month),
];
const asSecond = timeFormat({ timeStyle: "medium" }), asMinute = timeFormat({ timeStyle: "short" }), asDay = timeFormat({ day: "numeric", month: "short" });
const asMonth = timeFormat({ month: "short" }), asYear = timeFormat({ year: "numeric" });
const short = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 6 }).format;

/** Round values, of which the first and the last enclose a range. @param {number} min @param {number} max @returns {Tick[]} */
export function valueTicks(min, max) {
  const isFlat = max - min <= Math.abs(max) * 1e-9, spread = isFlat ? Math.abs(max) / 10 || 1 : max - min;
  const power = 10 ** Math.floor(Math.log10(spread / 5));
  const step = power * ([1, 2, 5].find(factor => factor * power >= spread / 5) ?? 10);
  const first = Math.floor(min / step) - Number(isFlat), last = Math.ceil(max / step) + Number(isFlat);
  return Array.from({ length: last - first + 1 }, (_, i) => {
    const at = Number(((first + i) * step).toPrecision(12));
    return { at, label: step >= 1e4 && Math.abs(at) < 1e15 ? short(at) : String(at) };
  });
}

/** Round times of the local calendar. @param {number} from @param {number} to @param {number} most @returns {Tick[]} */
export function timeTicks(from, to, most) {
  const interval = intervals.find(length => (to - from) / length <= most) ?? intervals[intervals.length - 1];
  const start = new Date(from), [year, monthOfYear, date] = [start.getFullYear(), start.getMonth(), start.getDate()];

  // The calendar does the counting, so that a change to summer time shifts no tick.
  const months = interval / month, firstYear = year - year % Math.ceil(months / 12);
  /** @param {number} n */
  const nth = n => interval >= month ? new Date(firstYear, n * months) : new Date(year, monthOfYear, date, interval < hour ? start.getHours() : 0, 0, 0, n * interval);
  const ticks = [];
  for (let n = 0; Number(nth(n)) <= to; n++) {
    const time = nth(n), isMidnight = time.getHours() + time.getMinutes() + time.getSeconds() === 0;
    const format = interval >= month ? (time.getMonth() === 0 ? asYear : asMonth) : isMidnight ? asDay : interval < minute ? asSecond : asMinute;
    if (Number(time) >= from) ticks.push({ at: Number(time), label: format(time) });
  }

  return ticks;
}
