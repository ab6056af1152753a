// Witnesses and trust roots.
import { Reader, Refusal, address, fromBase64, hex, need, ripemd160, sha256, shownId } from "./bytes.js";
/** @import { Bytes } from "./bytes.js" */

/** @typedef {{invocation: Bytes, verification: Bytes}} Witness */
/** @typedef {{name: string, magic: number, index: number, hash: string, validators: string, builtIn: boolean}} TrustRoot */

/** @type {TrustRoot} */
export const mainNet = {
  name: "Neo MainNet", magic: 860833102, index: 0, validators: "NVg7LjGcUSrgxgjX3zEgqaksfMaiS8Z6e1", builtIn: true,
  hash: "0x1f4d1defa46faa5e7b9b8d3f79a06bec777d7c26c4aa5f6f5899a291daa87c15",
};
/** @type {TrustRoot} */
export const testNet = {
  name: "Neo TestNet", magic: 894710606, index: 0, validators: "NZHf1NJvz1tvELGLWZjhpb3NqZJFFUYpxT", builtIn: true,
  hash: "0x9d3276785e7306daf59a3f3b9e31912c095598bbfb8a4476b821b0e59be4c57a",
};

/** @param {Reader} reader @param {Witness} [before] the witness whose script an empty one repeats @returns {Witness} */
export function readWitness(reader, before) {
  const [invocation, verification] = [reader.varBytes(1024), reader.varBytes(1024)];
  return { invocation, verification: verification.length === 0 && before ? before.verification : verification };
}

/** @param {Reader} reader */
export async function readHeader(reader) {
  const signed = reader.take(109);
  const fields = new Reader(signed);
  need(fields.unsigned(4) === 0n, "A block's header is of an unknown version.");
  const [, merkleRoot, millis, , index, , next] =
    /** @type {const} */ ([fields.take(32), fields.take(32), fields.unsigned(8), fields.take(8), fields.unsigned(4), fields.take(1), fields.take(20)]);
  return { id: await sha256(signed), merkleRoot, time: millis * 1000000n, index: Number(index), next };
}

/** @param {string} json @returns {Promise<TrustRoot>} */
export async function readNetworkFile(json) {
  const file = JSON.parse(json);
  need(file.format === "edgenode-network" && file.version === 1, "It is not a network file of version 1.");
  need(Number.isInteger(file.magic) && /^[\w. -]{1,64}$/.test(file.name), "Its name or magic is not valid.");
  const header = await readHeader(new Reader(fromBase64(file.trustedHeader.base64)));
  const hash = shownId(header.id);
  need(file.trustedHeader.index === header.index && hash.endsWith(file.trustedHeader.hash.toLowerCase()), "Its trusted header is not the one that it states.");
  return { name: file.name, magic: file.magic, index: header.index, hash, validators: await address(header.next), builtIn: false };
}

/** A compressed P-256 point as a key, or null if it is none. Not every browser takes the compressed form. @param {string} compressed */
function importKey(compressed) {
  const p = 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n;
  const x = BigInt(`0x${compressed.slice(2)}`);
  let square = (x ** 3n + (p - 3n) * x + 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn) % p;
  let y = 1n;
  for (let exponent = (p + 1n) / 4n; exponent > 0n; exponent >>= 1n, square = square ** 2n % p) y = exponent & 1n ? y * square % p : y;
  y = (y & 1n) === (compressed.startsWith("03") ? 1n : 0n) ? y : p - y;
  const point = Uint8Array.from(`04${compressed.slice(2)}${y.toString(16).padStart(64, "0")}`.match(/../g) ?? [], pair => parseInt(pair, 16));
  return /^0[23]/.test(compressed) ? crypto.subtle.importKey("raw", point, { name: "ECDSA", namedCurve: "P-256" }, false, ["verify"]).catch(() => null) : null;
}

/** The account of a verification script and, if the script is of a standard form, its keys. @param {Bytes} script */
async function readAccount(script) {
  const single = /^(?<keys>0c21.{66})4156e7b327$/.exec(hex(script));
  const { m = "11", keys = "", n = "11" } = (single ?? /^(?<m>1[1-9a-f]|20|00[0-7].)(?<keys>(?:0c21.{66})+)(?<n>1[1-9a-f]|20|00[0-7].)419ed0dc3a$/.exec(hex(script)))?.groups ?? {};
  const [needed, count] = [m, n].map(push => parseInt(push, 16) - (push.length === 2 ? 16 : 0));
  const pushes = keys.match(/.{70}/g) ?? [];
  return {
    address: await address(ripemd160(await sha256(script))),
    needed,
    keys: pushes.length === count && needed >= 1 && needed <= count ? await Promise.all(pushes.map(push => importKey(push.slice(4)))) : null,
  };
}

/** Checks standard witnesses, and remembers the scripts that it has met. */
export class Witnesses {
  /** @type {Map<string, ReturnType<typeof readAccount>>} */
  #accounts = new Map();

  /** @param {Witness} witness */
  account(witness) {
    const script = hex(witness.verification);
    const account = this.#accounts.get(script) ?? readAccount(witness.verification);
    this.#accounts.set(script, account);
    return account;
  }

  /** @param {Witness} witness @param {(address: string) => boolean} isWanted @param {Bytes} message @param {string} fault @param {string} claim */
  async check(witness, isWanted, message, fault, claim) {
    const { address, needed, keys } = await this.account(witness);
    if (!isWanted(address)) throw new Refusal(fault, `${claim}: its signers (${address}) are strangers.`);
    if (!keys || !/^(0c40.{128})*$/.test(hex(witness.invocation))) {
      throw new Refusal("notCheckable", `The signature of ${address} is not of a standard kind, which is all that this page can check. 'edgenode verify' checks other kinds too.`);
    }

    let signatures = witness.invocation.length / 66;
    if (signatures !== needed) throw new Refusal(fault, `${claim}: it has ${signatures} signatures where ${needed} are needed.`);
    for (let at = keys.length; signatures > 0 && at >= signatures; at--) {
      const key = keys[at - 1];
      if (!key) break;
      if (await crypto.subtle.verify({ name: "ECDSA", hash: "SHA-256" }, key, witness.invocation.subarray(66 * signatures - 64, 66 * signatures), message)) signatures--;
    }
    if (signatures > 0) throw new Refusal(fault, `${claim}: a signature does not match.`);
  }
}
