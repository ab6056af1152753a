// The verified readings of one stream.
import { need } from "./bytes.js";
import { headingOf } from "./names.js";
import { checkSize, missing, readTelemetry } from "./telemetry.js";
import { greater, lesser, order } from "./times.js";
import { isoTime } from "./words.js";
/** @import { Channel, Rows } from "./telemetry.js" */
/** @import { Batch, Walk } from "./walk.js" */

/** @typedef {ReturnType<typeof compact>} CompactRows */

/** What a cell holds. A boolean is the number 0 or 1. */
export const cellKinds = { missing: 0, number: 1, boolean: 1, text: 2, failed: 3 };

/** What is held of a batch's rows: times, kinds and approximate numbers. @param {Rows} rows */
export const compact = ({ channels, times, columns }) => ({
  channels,
  start: times.reduce(lesser),
  end: times.reduce(greater),
  times: BigInt64Array.from(times),
  kinds: columns.map(column => new Uint8Array(column.map(({ kind }) => cellKinds[kind]))),
  numbers: columns.map(column => new Float64Array(column.map(({ kind, text }) => kind === "number" ? Number(text) : kind === "boolean" ? Number(text === "true") : NaN))),
  hasLongNumber: columns.some(column => column.some(({ kind, text }) => kind === "number" && text.length > 15)),
});

/** One stream as one table. An exact value is decoded again when it is needed. */
export class Readings {
  /** @type {Channel[]} */ channels = [];
  /** @type {string[]} */ headings = [];
  /** @type {(Batch & {first: number, count: number, places: number[]})[]} */ batches = [];
  /** @type {Map<string, number>} */ #places = new Map();
  /** @type {{batch: Batch, rows: Rows} | undefined} */ #decoded;

  /** @param {Walk} proof @param {string} stream */
  constructor(proof, stream) {
    this.proof = proof;
    this.stream = stream;
    let count = 0;
    for (const batch of proof.batches.filter(one => one.stream === stream)) {
      this.batches.push({ ...batch, first: count, count: batch.rows.times.length, places: this.#place(batch.rows.channels) });
      count += batch.rows.times.length;
      checkSize(count * (this.channels.length + 2));
    }

    const times = new BigInt64Array(count);
    this.times = times;
    this.kinds = this.channels.map(() => new Uint8Array(count));
    /** By column: a number, 0 or 1 for a boolean, and NaN for all else. */
    this.numbers = this.channels.map(() => new Float64Array(count).fill(NaN));
    for (const { first, places, rows } of this.batches) {
      times.set(rows.times, first);
      rows.kinds.forEach((kinds, channel) => this.kinds[places[channel]].set(kinds, first));
      rows.numbers.forEach((numbers, channel) => this.numbers[places[channel]].set(numbers, first));
    }

    /** Whether two numbers that differ may be equal as floating-point numbers. */
    this.hasLongNumber = this.batches.some(batch => batch.rows.hasLongNumber);
    /** The rows in the order of time. */
    this.byTime = new Uint32Array(count).map((_, row) => row);
    if (times.some((time, row) => time < times[row - 1])) this.byTime.sort((a, b) => order(times[a], times[b]) || a - b);
    this.span = { start: times[this.byTime[0]], end: times[this.byTime[count - 1]] };
  }

  /** @param {number} row */
  hasValue(row) { return this.kinds.some(kinds => kinds[row] === cellKinds.number || kinds[row] === cellKinds.text); }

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
  #numberText(row, column) {
    const { kind, text } = this.value(row, column);
    return kind === "number" ? text : String(this.numbers[column][row]);
  }

  /** A value that has a number, for comparing. @param {number} row @param {number} column */
  figure(row, column) { return { number: this.numbers[column][row], isLong: this.hasLongNumber, text: () => this.#numberText(row, column) }; }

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
        need(this.channels.length < 16384, "The proof has more than 16384 channels.");
        this.channels.push(channel);
        this.#places.set(key, column);
        let heading = headingOf(channel);
        for (let copy = 2; heading === "time" || this.headings.includes(heading); copy++) heading = `${headingOf(channel)} ${copy}`;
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
