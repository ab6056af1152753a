// Quantities and times as people read them. Times are milliseconds since 1970, and are shown in the browser's zone.

export const second = 1000, minute = 60 * second, hour = 60 * minute, day = 24 * hour, year = 365 * day;

/** @param {number} number */
export const whole = number => number.toLocaleString("en");

/** @param {number} number @param {string} one */
export const count = (number, one, many = `${one}s`) => `${whole(number)} ${number === 1 ? one : many}`;

/** @param {number} bytes */
export function size(bytes) {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(bytes) / 3) - 1));
  return `${Number((bytes / 1000 ** (power + 1)).toPrecision(3))} ${["kB", "MB", "GB", "TB"][power]}`;
}

/** @param {number} span */
export const length = span => span < hour ? `${Math.floor(span / minute)} min` : span < 2 * day ? `${Math.floor(span / hour)} h`
  : span < 2 * year ? `${Math.floor(span / day)} days` : `${Math.floor(span / year)} years`;

/** A value, with a long run of decimals cut and marked so. @param {number} value */
export const digits = value => String(value).replace(/^(-?[1-9]\d*\.\d{4}|-?0\.0*[1-9]\d{4})\d{2,}$/, "$1…");

/** @param {string} time @param {number} now */
export const ago = (time, now) => now - Date.parse(time) < minute ? "just now" : `${length(now - Date.parse(time))} ago`;

/** @param {Intl.DateTimeFormatOptions} options */
export const timeFormat = options => new Intl.DateTimeFormat("en-GB", options).format;

const clock = timeFormat({ timeStyle: "medium" });
const dated = timeFormat({ dateStyle: "medium", timeStyle: "short" });

/** The time of day, or for another day than today the date too. @param {number} time */
export const moment = time => new Date(time).toDateString() === new Date().toDateString() ? clock(time) : dated(time);

/** As a `datetime-local` field takes it. @param {number} time */
export const local = time => new Date(time - new Date(time).getTimezoneOffset() * minute).toISOString().slice(0, 19);

/** @param {number} time */
export const iso = time => new Date(time).toISOString();

/** @param {unknown} error */
export const cause = error => error instanceof TypeError ? "The node does not answer." : error instanceof Error ? error.message : String(error);
