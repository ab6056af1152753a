// Bytes, hashes and addresses.

/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

/** Why a proof is refused. The faults are those of `edgenode verify --json`, and `tooLarge`. */
export class Refusal extends Error {
  /** @param {string} fault @param {string} message */
  constructor(fault, message) {
    super(message);
    this.fault = fault;
  }
}

/** Any error that is no refusal means that the file could not be read. @param {unknown} error */
export const asRefusal = error => error instanceof Refusal ? error : new Refusal("unreadable", `The file could not be read. ${error}`);

/** @param {unknown} holds @param {string} otherwise @returns {asserts holds} */
export function need(holds, otherwise) {
  if (!holds) throw new Refusal("malformed", otherwise);
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads Neo's encodings and those of telemetry. */
export class Reader {
  /** @param {Bytes} bytes @param {string} endFault what it means to run out of bytes */
  constructor(bytes, endFault = "malformed") {
    this.bytes = bytes;
    this.endFault = endFault;
    this.at = 0;
  }

  get left() { return this.bytes.length - this.at; }

  /** @param {number} count */
  take(count) {
    if (count > this.left) throw new Refusal(this.endFault, this.endFault === "cut" ? "The proof is cut short: it stops before its end." : "A record ends too early.");
    this.at += count;
    return this.bytes.subarray(this.at - count, this.at);
  }

  byte() { return this.left > 0 ? this.bytes[this.at++] : this.take(1)[0]; }

  /** @param {number} size */
  unsigned(size) { return this.take(size).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n); }

  int64() { return BigInt.asIntN(64, this.unsigned(8)); }

  /** @param {number} limit */
  varInt(limit) {
    const first = this.byte();
    const value = first < 0xfd ? first : Number(this.unsigned(2 << (first - 0xfd)));
    need(first < 0xfd || value >= [0xfd, 2 ** 16, 2 ** 32][first - 0xfd], "A number is padded.");
    need(value <= limit, `A number or length is above its limit of ${limit}.`);
    return value;
  }

  /** @param {number} limit */
  varBytes(limit) { return this.take(this.varInt(limit)); }

  /** @param {number} limit */
  path(limit) { return Array.from({ length: this.varInt(limit) }, () => this.take(32)); }

  uv() {
    let value = 0n;
    for (let shift = 0n; ; shift += 7n) {
      const byte = this.byte();
      need((byte > 0 || shift === 0n) && (shift < 63n || byte === 1), "A number is padded or too large.");
      value |= BigInt(byte & 127) << shift;
      if (byte < 128) return value;
    }
  }

  sv() { return zigZag(this.uv()); }

  /** @param {number} limit */
  uvUpTo(limit) { return atMost(this.uv(), limit); }

  /** @param {number} length */
  text(length) {
    const bytes = this.take(length);
    try {
      return utf8.decode(bytes);
    } catch {
      throw new Refusal("malformed", "A text is not UTF-8.");
    }
  }

  /** Returns the version. @param {string} letters @param {string} name */
  tag(letters, name, newest = 1) {
    for (const letter of letters) need(this.byte() === letter.charCodeAt(0), `This is not an EdgeNode ${name}: it does not begin with '${letters}'.`);
    const version = this.byte();
    need(version >= 1 && version <= newest, `This ${name} is of version ${version}, which this page does not know. Try a newer page.`);
    return version;
  }

  end() { need(this.left === 0, "A record has bytes left over."); }
}

/** @param {bigint} value @param {number} limit */
export function atMost(value, limit) {
  if (value > limit) throw new Refusal("malformed", `A number or length is above its limit of ${limit}.`);
  return Number(value);
}

/** @param {bigint} code */
export const zigZag = code => (code >> 1n) ^ -(code & 1n);
/** @param {Bytes} bytes */
export const hex = bytes => bytes.reduce((text, byte) => text + (byte < 16 ? "0" : "") + byte.toString(16), "");
/** @param {Bytes} hash */
export const shownId = hash => `0x${hex(hash.slice().reverse())}`;
/** @param {string} letters */
export const tagBytes = letters => [...new TextEncoder().encode(letters), 1];
/** @param {number} value @param {number} size */
export const littleEndian = (value, size) => Array.from({ length: size }, (_, i) => Math.floor(value / 256 ** i) % 256);
/** @param {bigint} value */
export const int64Bytes = value => Array.from({ length: 8 }, (_, i) => Number((value >> BigInt(8 * i)) & 255n));
/** @param {string} text */
export function fromBase64(text) {
  const letters = atob(text);
  return new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
}

/** @param {Bytes} script */
export const withLength = script => join(script.length < 0xfd ? [script.length] : [0xfd, ...littleEndian(script.length, 2)], script);

/** @param {ArrayLike<number>[]} parts */
export function join(...parts) {
  const bytes = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** @param {ArrayLike<number>[]} parts */
export const sha256 = async (...parts) => new Uint8Array(await crypto.subtle.digest("SHA-256", join(...parts)));

/** RIPEMD-160, which WebCrypto lacks, of the one block that a SHA-256 digest makes. @param {Bytes} digest */
export function ripemd160(digest) {
  const words = new DataView(join(digest, [0x80], new Uint8Array(23), littleEndian(256, 8)).buffer);
  const start = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476, 0xc3d2e1f0];
  const permutation = [7, 4, 13, 1, 10, 6, 15, 3, 12, 0, 9, 5, 2, 14, 11, 8];
  const shifts = ["befc5879bdef6798", "cdbf6997cfbd7877", "dfeb7768dedc5569", "ebce8655fcfe9986", "fcdd9586ebcb8655"];
  /** @type {(word: number, by: number) => number} */
  const rotate = (word, by) => (word << by) | (word >>> (32 - by));
  /** @type {((x: number, y: number, z: number) => number)[]} */
  const mixes = [(x, y, z) => x ^ y ^ z, (x, y, z) => (x & y) | (~x & z), (x, y, z) => (x | ~y) ^ z, (x, y, z) => (x & z) | (y & ~z), (x, y, z) => x ^ (y | ~z)];
  const [left, right] = [[0, 0x5a827999, 0x6ed9eba1, 0x8f1bbcdc, 0xa953fd4e], [0x50a28be6, 0x5c4dd124, 0x6d703ef3, 0x7a6d76e9, 0]].map((constants, isRight) => {
    let [a, b, c, d, e] = start;
    let order = permutation.map((_, i) => isRight ? (9 * i + 5) % 16 : i);
    constants.forEach((constant, round) => {
      for (const word of order) {
        const sum = a + mixes[isRight ? 4 - round : round](b, c, d) + words.getInt32(4 * word, true) + constant;
        [a, b, c, d, e] = [e, (rotate(sum, parseInt(shifts[round][word], 16)) + e) | 0, b, rotate(c, 10), d];
      }
      order = order.map(word => permutation[word]);
    });
    return [a, b, c, d, e];
  });
  return join(...start.map((_, i) => littleEndian((start[(i + 1) % 5] + left[(i + 2) % 5] + right[(i + 3) % 5]) >>> 0, 4)));
}

/** @param {Bytes} scriptHash */
export async function address(scriptHash) {
  const check = await sha256(await sha256([0x35], scriptHash));
  let text = "";
  for (let rest = BigInt(`0x${hex(join([0x35], scriptHash, check.subarray(0, 4)))}`); rest > 0n; rest /= 58n) {
    text = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"[Number(rest % 58n)] + text;
  }
  return text;
}
