// The verified readings, and their words.
import { need } from "./bytes.js";
import { checkSize, missing, readTelemetry } from "./telemetry.js";
/** @import { Batch, Walk } from "./walk.js" */
/** @import { Channel, Rows } from "./telemetry.js" */

/** @param {bigint} a @param {bigint} b */
export const order = (a, b) => a < b ? -1 : a > b ? 1 : 0;
/** @param {number} count @param {string} one */
export const counted = (count, one) => `${count.toLocaleString("en")} ${one}${count === 1 ? "" : "s"}`;
/** @param {Channel} channel */
const label = ({ name, unit }) => !unit || name.endsWith(`(${unit})`) ? name : /[()]/.test(unit) ? `${name} [${unit}]` : `${name} (${unit})`;

/** ISO 8601 in UTC, with as many groups of three decimals as the time needs. @param {bigint} nanos */
export function isoTime(nanos) {
  const fraction = (nanos % 1000000000n + 1000000000n) % 1000000000n;
  return `${new Date(Number((nanos - fraction) / 1000000n)).toISOString().slice(0, 19)}${`.${String(fraction).padStart(9, "0")}`.replace(/\.?(000)+$/, "")}Z`;
}

/** @param {bigint} nanos */
export const shownTime = nanos => `${isoTime(nanos).slice(0, 19).replace("T", " ")} UTC`;

/** @type {[string, string, bigint][]} */
export const timeUnits = [["d", "day", 86400n * 10n ** 9n], ["h", "hour", 3600n * 10n ** 9n], ["m", "minute", 60n * 10n ** 9n], ["s", "second", 10n ** 9n], ["ms", "millisecond", 10n ** 6n]];

/** The two largest units of a length of time. @param {bigint} nanos @returns {string} */
export function shownLength(nanos) {
  if (nanos < 0n) return `minus ${shownLength(-nanos)}`;
  const first = timeUnits.findIndex(([, , size]) => nanos >= size);
  if (first < 0) return "0 seconds";
  const [[, name, size], next] = timeUnits.slice(first);
  const rest = next ? Number(nanos % size / next[2]) : 0;
  return counted(Number(nanos / size), name) + (rest > 0 ? ` ${counted(rest, next[1])}` : "");
}

/** The readings of a proof as one table. Only times and approximate numbers are held; an exact value is decoded again. */
export class Readings {
  /** @type {Channel[]} */ channels = [];
  /** @type {string[]} */ headings = [];
  /** @type {(Batch & {first: number, count: number, places: number[]})[]} */ batches = [];
  /** @type {Float64Array[]} By column: a number, 0 or 1 for a boolean, and NaN for all else. */ numbers = [];
  times = new BigInt64Array();
  hasValue = new Uint8Array();
  /** The rows in the order of time. */ byTime = new Uint32Array();
  /** @type {Map<string, number>} */ #places = new Map();
  /** @type {{batch: Batch, rows: Rows} | undefined} */ #decoded;

  /** @param {Walk} proof */
  constructor(proof) { this.proof = proof; }

  /** @param {(part: number) => Promise<void>} progress */
  async decode(progress) {
    const parts = [];
    let count = 0;
    for (const batch of this.proof.batches) {
      const rows = readTelemetry(batch.telemetry);
      this.batches.push({ ...batch, first: count, count: rows.times.length, places: this.#place(rows.channels) });
      checkSize((count += rows.times.length) * (this.channels.length + 2));
      parts.push({
        times: BigInt64Array.from(rows.times),
        hasValue: new Uint8Array(rows.times.map((_, row) => Number(rows.columns.some(column => column[row].kind !== "missing" && column[row].kind !== "failed")))),
        numbers: rows.columns.map(column => new Float64Array(column.map(({ kind, text }) => kind === "number" ? Number(text) : kind === "boolean" ? Number(text === "true") : NaN))),
      });
      await progress(parts.length / this.proof.batches.length);
    }

    [this.times, this.hasValue, this.numbers] = [new BigInt64Array(count), new Uint8Array(count), this.channels.map(() => new Float64Array(count).fill(NaN))];
    parts.forEach((part, i) => {
      const { first, places } = this.batches[i];
      this.times.set(part.times, first);
      this.hasValue.set(part.hasValue, first);
      part.numbers.forEach((numbers, channel) => this.numbers[places[channel]].set(numbers, first));
    });
    this.byTime = new Uint32Array(count).map((_, row) => row);
    if (this.times.some((time, row) => time < this.times[row - 1])) this.byTime.sort((a, b) => order(this.times[a], this.times[b]) || a - b);
    return this;
  }

  get span() { return { start: this.times[this.byTime[0]], end: this.times[this.byTime[this.byTime.length - 1]] }; }

  /** @param {number} row @param {number} column */
  value(row, column) {
    let [low, high] = [0, this.batches.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      [low, high] = this.batches[middle].first <= row ? [middle, high] : [low, middle - 1];
    }
    const batch = this.batches[low];
    if (this.#decoded?.batch !== batch) this.#decoded = { batch, rows: readTelemetry(batch.telemetry) };
    return this.#decoded.rows.columns[batch.places.indexOf(column)]?.[row - batch.first] ?? missing;
  }

  /** The exact text of a value that has a number. @param {number} row @param {number} column */
  numberText(row, column) {
    const { kind, text } = this.value(row, column);
    return kind === "number" ? text : String(this.numbers[column][row]);
  }

  /** The lines that `edgenode verify --csv` prints. @param {(time: bigint) => boolean} includes */
  * csv(includes) {
    yield `${["time", ...this.headings.map(csvText)].join()}\n`;
    for (const [row, time] of this.times.entries()) {
      if (!includes(time)) continue;
      const cells = this.channels.map((_, column) => this.value(row, column)).map(({ kind, text }) => kind === "text" ? csvText(text) : kind === "failed" ? "#FAILED" : text);
      yield `${[isoTime(time), ...cells].join()}\n`;
    }
  }

  /** The column of each of a batch's channels. @param {Channel[]} channels */
  #place(channels) {
    /** @type {Map<string, number>} */ const copies = new Map();
    return channels.map(channel => {
      const identity = JSON.stringify(channel);
      copies.set(identity, (copies.get(identity) ?? 0) + 1);
      const key = identity + copies.get(identity);
      const column = this.#places.get(key) ?? this.channels.length;
      if (column === this.channels.length) {
        need(this.channels.push(channel) <= 16384, "The proof has more than 16384 channels.");
        this.#places.set(key, column);
        let heading = label(channel);
        for (let copy = 2; heading === "time" || this.headings.includes(heading); copy++) heading = `${label(channel)} ${copy}`;
        this.headings.push(heading);
      }
      return column;
    });
  }
}

/** A text as a cell that no spreadsheet runs as a formula, or takes for a number, a boolean or a missing value. @param {string} text */
function csvText(text) {
  const isMistakable = /^([=+\-@'.,−＝＋－＠\p{White_Space}\p{Cc}]|$|#FAILED$|\d[\d.,'’ \u00a0\u202f\u2009eE+-]*\D{0,10}$)/u.test(text)
    || /^([?–—]|na|n\/a|n\.a\.|nan|null|nil|\\n|<na>|unavailable|no data|#(n\/a|nv|value!|div\/0!|num!|ref!|name\?|null!)|none|unknown|missing|undefined|true|false)$/i.test(text);
  const cell = isMistakable ? `'${text}` : text;
  return /[,"\r\n;\t]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
