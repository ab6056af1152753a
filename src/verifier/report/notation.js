// How a report writes numbers and times.
import { second } from "../times.js";
/** @import { Zone } from "../zone.js" */

const largest = 1e12;
/** @type {[string, bigint][]} */ const units = [["d", 86400n], ["h", 3600n], ["min", 60n], ["s", 1n]];

/** @param {number} number */
export const count = number => number.toLocaleString("en");
/** Empty for none. @param {number} number */
export const anyCount = number => number > 0 ? count(number) : "";
/** @param {bigint} time @param {Zone} zone */
export const clock = (time, zone) => zone.clock(time).slice(0, 19);
/** @param {number} number */
export const bounded = number => Math.max(-largest, Math.min(number, largest));

/** The two largest units of a length of time. @param {bigint} nanos */
export function length(nanos) {
  const seconds = nanos / second;
  const first = units.findIndex(([, size]) => seconds >= size);
  if (first < 0) return "under 1 s";
  const [[name, size], next] = units.slice(first);
  const rest = next ? seconds % size / next[1] : 0n;
  return `${seconds / size} ${name}${rest > 0n ? ` ${rest} ${next[0]}` : ""}`;
}

/** Empty for no time at all. @param {bigint} nanos */
export const anyLength = nanos => nanos > 0n ? length(nanos) : "";

/** A whole number of tenths, hundredths and so on. @param {number} number @param {number} decimals */
export function scaled(number, decimals) {
  const digits = String(Math.abs(number)).padStart(decimals + 1, "0");
  return `${number < 0 ? "-" : ""}${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}
