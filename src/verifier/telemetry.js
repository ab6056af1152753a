// Telemetry, in both layouts.
import { Reader, Refusal, atMost, need, zigZag } from "./bytes.js";
/** @import { Bytes } from "./bytes.js" */

/** @typedef {{kind: "missing" | "failed" | "boolean" | "text" | "number", text: string}} Value a number's text is its exact plain notation */
/** @typedef {{name: string, unit: string}} Channel */
/** @typedef {{channels: Channel[], times: bigint[], columns: Value[][]}} Rows */

/** @type {Value[]} The values that codes 0 to 3 of the row layout stand for. */
const fixedValues = [{ kind: "missing", text: "" }, { kind: "failed", text: "failed" }, { kind: "boolean", text: "false" }, { kind: "boolean", text: "true" }];
export const [missing] = fixedValues;

/** @param {bigint} value */
const wrap = value => BigInt.asIntN(64, value);
/** @param {bigint} value @param {number} places */
const shift = (value, places) => Math.abs(places) > 18 ? 0n : places >= 0 ? wrap(value * 10n ** BigInt(places)) : value / 10n ** BigInt(-places);

/** @param {bigint} mantissa @param {number} scale @returns {Value} */
export function decimal(mantissa, scale) {
  const digits = String(mantissa < 0n ? -mantissa : mantissa).padStart(scale + 1, "0");
  return { kind: "number", text: (mantissa < 0n ? "-" : "") + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits) };
}

/** The mantissa and scale of a number in plain notation. @param {string} text @returns {[bigint, number]} */
export function exact(text) {
  const [whole, decimals = ""] = text.split(".");
  return [BigInt(whole + decimals), decimals.length];
}

/** A text (code 4) or a wide number (code 5). @param {Reader} reader @param {number} code @returns {Value} */
function readChars(reader, code) {
  const text = reader.text(reader.uvUpTo(512));
  if (code === 4) return { kind: "text", text };
  need(code === 5 && /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text), "A wide number is not one.");
  const [mantissa, scale] = exact(text);
  need(scale > 63 || mantissa !== wrap(mantissa) || (mantissa === 0n && text.startsWith("-")), "A wide number is not one.");
  return { kind: "number", text };
}

/** What the reader remembers of one channel, and the reading of its values. */
class Track {
  mantissa = 0n;
  scale = 0;
  least = 0;
  /** @type {Value | undefined} */ chars;

  /** @param {number} scale */
  rescale(scale) {
    need(scale >= 0 && scale <= 63, "A number has too many decimals.");
    [this.mantissa, this.scale] = [shift(this.mantissa, scale - this.scale), scale];
  }

  /** A cell of the row layout. @param {Reader} reader @returns {Value} */
  readCell(reader) {
    const code = reader.uv();
    const small = Number(code);
    if (small < 4) return fixedValues[small];
    if (small < 7) {
      this.chars = small < 6 ? readChars(reader, small) : this.chars;
      need(this.chars, "There is no text to repeat.");
      return this.chars;
    }

    if (small < 10) this.rescale(small === 7 ? reader.uvUpTo(63) : this.scale + (small === 8 ? 1 : -1));
    this.mantissa = wrap(this.mantissa + (small < 10 ? reader.sv() : zigZag(code - 10n)));
    return decimal(this.mantissa, this.scale);
  }

  /** A column of the packed layout. @param {Reader} reader @param {number} rows @param {Value[]} table @returns {Value[]} */
  readColumn(reader, rows, table) {
    const flags = reader.byte();
    need(flags <= 0x80, "A column's flags are unknown.");
    if (flags === 0x80) return Array(rows).fill(missing);

    let newest = 0;
    const cellOfRow = [0];
    for (const mark of flags & 1 ? readList(reader, rows - 1) : Array(rows - 1).fill(1n)) {
      cellOfRow.push(mark === 0n ? cellOfRow[cellOfRow.length - 1] : mark === 1n ? ++newest : newest - atMost(mark - 2n, newest));
    }

    /** @type {number[]} */
    const kinds = flags & 2 ? readList(reader, newest + 1).map(kind => atMost(kind, 5)) : Array(newest + 1).fill(0);
    const entries = readList(reader, kinds.filter(kind => kind === 5).length).map(index => table[atMost(index, table.length - 1)]);
    const numbers = this.#readNumbers(reader, flags, kinds.filter(kind => kind === 0).length);
    let [entry, number] = [0, 0];
    const cells = kinds.map(kind => kind === 0 ? numbers[number++] : kind === 5 ? entries[entry++] : fixedValues[kind - 1]);
    return cellOfRow.map(cell => cells[cell]);
  }

  /** @param {Reader} reader @param {number} flags @param {number} count */
  #readNumbers(reader, flags, count) {
    if (count === 0) return [];
    if (flags & 4) {
      this.rescale(reader.uvUpTo(63));
      this.least = reader.uvUpTo(this.scale);
    }

    const heads = readSequence(reader, count, flags, this.mantissa);
    this.mantissa = heads[count - 1];
    const longest = flags & 8 ? reader.uvUpTo(63 - this.scale) : 0;
    const tails = flags & 8 ? readList(reader, count).map(tail => atMost(tail, longest)) : [];
    const codes = readList(reader, tails.filter(tail => tail > 0).length);
    let used = 0;
    return heads.map((head, i) => {
      let scale = this.scale;
      if (tails[i] > 0) {
        const [digits, code] = /** @type {const} */ ([longest + 1 - tails[i], codes[used++]]);
        const power = 10n ** BigInt(digits);
        return decimal(digits > 18 ? zigZag(code) : wrap(head * power + (code > 1n ? zigZag(code - 2n) : (1n - 2n * code) * (power / 3n))), scale + digits);
      }

      for (; scale > this.least && head % 10n === 0n; scale--) head /= 10n;
      return decimal(head, scale);
    });
  }
}

/** @param {Reader} reader @param {number} count @param {number} width */
function readBits(reader, count, width) {
  let bits = reader.unsigned(Math.ceil(count * width / 8));
  const values = [];
  for (const step = BigInt(width); values.length < count; bits >>= step) values.push(BigInt.asUintN(width, bits));
  return values;
}

/** @param {Reader} reader @param {number} count */
function readList(reader, count) {
  if (count === 0) return [];
  const head = reader.uvUpTo(64 * 16 + 15);
  const values = readBits(reader, Math.ceil(count / 8), head & 7)
    .flatMap((extra, block) => readBits(reader, Math.min(8, count - 8 * block), atMost(extra + BigInt(head >> 4), 64)));
  for (let patches = head & 8 ? reader.uvUpTo(count) : 0; patches > 0; patches--) values[reader.uvUpTo(count - 1)] = reader.uv();
  return values;
}

/** @param {Reader} reader @param {number} count @param {number} flags @param {bigint} previous */
function readSequence(reader, count, flags, previous) {
  const values = [wrap(previous + reader.sv())];
  if (count === 1) return values;
  const divisor = flags & 0x40 ? reader.uv() : 1n;
  const predictor = (flags >> 4) & 3;
  let constant = predictor > 0 ? reader.sv() : 0n;
  for (const code of readList(reader, count - 1)) {
    const step = constant + zigZag(code);
    constant = predictor === 2 ? step : constant;
    values.push(wrap(values[predictor === 3 ? 0 : values.length - 1] + step * divisor));
  }
  return values;
}

/** All the rows of a batch, with times in nanoseconds. @param {Bytes} bytes @returns {Rows} */
export function readTelemetry(bytes) {
  const reader = new Reader(bytes);
  reader.tag("ENTL", "telemetry");
  const mode = reader.byte();
  const [isPacked, unit] = [mode >> 4, mode & 15];
  need(isPacked <= 1 && unit <= 3, "The layout or time unit is unknown.");
  /** @type {Rows} */ const rows = { channels: [], times: [], columns: [] };
  /** @type {Track[]} */ const tracks = [];
  let [time, step, decimals] = [0n, 0n, 0];

  for (let record = reader.uv(); record > 0n; record = reader.uv()) {
    if (record === 1n) {
      need(tracks.length < 1024, "A batch has more than 1024 channels.");
      tracks.push(new Track());
      rows.channels.push({ name: reader.text(reader.uvUpTo(255)), unit: reader.text(reader.uvUpTo(64)) });
      rows.columns.push(rows.times.map(() => missing));
      continue;
    }

    if (record === 2n) {
      const next = reader.uvUpTo(3 * unit);
      [time, step, decimals] = [shift(time, next - decimals), shift(step, next - decimals), next];
      continue;
    }

    let ticks;
    if (isPacked) {
      const [count, flags] = [atMost(record - 2n, 128), reader.byte()];
      need((flags & ~0x70) === 0, "A group's flags are unknown.");
      ticks = readSequence(reader, count, flags, time);
      const table = Array.from({ length: reader.uvUpTo(2048) }, () => readChars(reader, reader.uvUpTo(5)));
      tracks.forEach((track, i) => rows.columns[i].push(...track.readColumn(reader, count, table)));
    } else {
      step = wrap(step + (record === 3n ? reader.sv() : zigZag(record - 4n)));
      ticks = [wrap(time + step)];
      step = rows.times.length === 0 ? 0n : step;
      tracks.forEach((track, i) => rows.columns[i].push(track.readCell(reader)));
    }

    const tick = 10n ** BigInt(9 - decimals);
    for (time of ticks) {
      const nanos = time * tick;
      need(rows.times.length < 65536 && wrap(nanos) === nanos, "A time is out of range, or a batch has more than 65536 rows.");
      rows.times.push(nanos);
    }
    checkSize(rows.times.length * tracks.length * 4);
  }

  need(rows.times.length > 0, "A batch has no rows.");
  reader.end();
  return rows;
}

/** @param {number} cells */
export function checkSize(cells) {
  if (cells > 40e6) throw new Refusal("tooLarge", "The proof holds more values than a web page can. Check it with 'edgenode verify', or ask for a shorter interval.");
}
