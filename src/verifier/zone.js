// A time zone: its clock, days and hours.
import { day, second } from "./times.js";
import { isoTime } from "./words.js";
/** @import { Stretch } from "./times.js" */

const quarterHour = 900;

/** The seconds in the offset that a text ends with, if it does. @param {string} text */
function offsetIn(text) {
  const [, sign, hours, minutes = "0"] = /([-+])(\d\d?):?(\d\d)?(?::\d\d)?$/.exec(text) ?? [];
  return sign ? Number(`${sign}1`) * (3600 * Number(hours) + 60 * Number(minutes)) : 0;
}

export class Zone {
  /** @type {Intl.DateTimeFormat | undefined} */ #format;

  /** Throws a RangeError for a zone that the browser does not know. @param {string} name as in the tz database, or an offset such as +01:00 */
  constructor(name = "UTC") {
    this.name = name;
    if (!/^(UTC|(UTC)?[-+][\d:]+)$/.test(name)) this.#format = new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" });
  }

  /** @param {number} seconds */
  #offsetAt(seconds) { return offsetIn(this.#format?.format(seconds * 1000) ?? this.name); }

  /** What to add to a time to have the zone's clock. @param {bigint} time */
  offset(time) { return BigInt(this.#offsetAt(Number(time / second))) * second; }

  /** Such as 2026-03-02 14:00:00, with any decimals. @param {bigint} time */
  clock(time) { return isoTime(time + this.offset(time)).replace("T", " ").slice(0, -1); }

  /** The time at which the zone's clock first shows a reading. @param {bigint} clock */
  fromClock(clock) {
    const [before, after] = [clock - this.offset(clock - day), clock - this.offset(clock + day)];
    return before + this.offset(before) !== clock && after + this.offset(after) === clock ? after : before;
  }

  /** @param {bigint} time */
  shown(time) {
    const offset = this.offset(time);
    const suffix = offset === 0n ? "" : `${offset < 0n ? "-" : "+"}${isoTime(offset < 0n ? -offset : offset).slice(11, 16)}`;
    return `${this.clock(time).slice(0, 19)} UTC${suffix}`;
  }

  /** @param {Stretch} stretch */
  fromTo({ start, end }) { return `${this.shown(start)} to ${this.shown(end)}`; }

  /** The day or hour that holds a time. Its end is the next one's start. @param {bigint} time @param {"day" | "hour"} period @returns {Stretch} */
  periodAt(time, period) {
    /** @param {number} seconds */
    const nameAt = seconds => {
      const offset = this.#offsetAt(seconds);
      return period === "day" ? Math.floor((seconds + offset) / 86400) : `${Math.floor((seconds + offset) / 3600)} ${offset}`;
    };

    // Clocks change, and days begin, only on quarter hours of UTC.
    let start = Math.floor(Number((time - (time % second + second) % second) / second) / quarterHour) * quarterHour;
    let end = start + quarterHour;
    const name = nameAt(start);
    while (nameAt(start - quarterHour) === name) start -= quarterHour;
    while (nameAt(end) === name) end += quarterHour;
    return { start: BigInt(start) * second, end: BigInt(end) * second };
  }
}
