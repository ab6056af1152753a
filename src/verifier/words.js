// Counts, times and lengths of time in words.
import { day, hour, second } from "./times.js";

/** @param {number} count @param {string} one */
export const counted = (count, one, many = `${one}s`) => `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
/** Control characters and those that turn the direction of writing could disguise a text. @param {string} text */
export const visible = text => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, letter => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** ISO 8601 in UTC, with as many groups of three decimals as the time needs. @param {bigint} nanos */
export function isoTime(nanos) {
  const fraction = (nanos % second + second) % second;
  return `${new Date(Number((nanos - fraction) / 1000000n)).toISOString().slice(0, 19)}${`.${String(fraction).padStart(9, "0")}`.replace(/\.?(000)+$/, "")}Z`;
}

/** @type {[string, string, bigint][]} */
const timeUnits = [["d", "day", day], ["h", "hour", hour], ["m", "minute", 60n * second], ["s", "second", second], ["ms", "millisecond", 10n ** 6n]];

/** The two largest units of a length of time. @param {bigint} nanos @returns {string} */
export function shownLength(nanos) {
  const first = timeUnits.findIndex(([, , size]) => nanos >= size);
  if (first < 0) return "0 seconds";
  const [[, name, size], next] = timeUnits.slice(first);
  const rest = next ? Number(nanos % size / next[2]) : 0;
  return counted(Number(nanos / size), name) + (rest > 0 ? ` ${counted(rest, next[1])}` : "");
}

/** A length of time such as `15m`, `1h 30m` or `2 days`, or undefined if the text is none. @param {string} text */
export function readLength(text) {
  let nanos = 0n;
  const rest = text.trim().toLowerCase().replace(/(\d{0,15})\.?(\d{0,15})(?<=\d\.?)\s*([a-z]+)\s*/g, (whole, digits, decimals, name) => {
    const unit = timeUnits.find(([short, long]) => [short, long, `${long}s`, long.slice(0, 3)].includes(name));
    nanos += BigInt(digits + decimals) * (unit?.[2] ?? 0n) / 10n ** BigInt(decimals.length);
    return unit ? "" : whole;
  });
  return rest === "" && text.trim() !== "" ? nanos / 100n * 100n : undefined;
}
