// Signed heads, and the way from a head to a block that trusted validators signed.
import { Refusal, address, hex, join, littleEndian, need, sha256, shownId, tagBytes, withLength } from "./bytes.js";
import { rootOfPath } from "./trees.js";
import { Witnesses, readHeader, readWitness } from "./witnesses.js";
/** @import { Bytes, Reader } from "./bytes.js" */
/** @import { TrustRoot, Witness } from "./witnesses.js" */

/** @typedef {{time: bigint, index: number, block: string, transaction: string}} Anchor */
/** @typedef {{size: number, root: Bytes, witness: Witness, message: Bytes}} Head */
/** @typedef {Awaited<ReturnType<typeof readHeader>>} Header */

export class Anchoring {
  /** @type {Witness | undefined} */ #deviceWitness;
  /** @type {Witness | undefined} */ #headerWitness;
  #witnesses = new Witnesses();
  #root;
  #deviceHash;
  #trusted;

  /** @param {TrustRoot | undefined} root none for a device with no network @param {Bytes} deviceHash */
  constructor(root, deviceHash) {
    this.#root = root;
    this.#deviceHash = deviceHash;
    this.#trusted = new Set(root ? [root.validators] : []);
  }

  /** @param {Reader} body @param {Bytes} log @returns {Head} */
  readHead(body, log) {
    const [size, root] = /** @type {const} */ ([body.varInt(2 ** 48), body.take(32)]);
    const witness = readWitness(body, this.#deviceWitness);
    this.#deviceWitness = witness;
    return { size, root, witness, message: join(tagBytes("ENHD"), this.#deviceHash, log, littleEndian(size, 8), root) };
  }

  /** @param {Reader} body */
  async readReceipt(body) {
    const [headIndex, headCount, headPath] = /** @type {const} */ ([body.varInt(2 ** 20), body.varInt(2 ** 20), body.path(20)]);
    const [transaction, place, path] = /** @type {const} */ ([body.varBytes(102400), body.varInt(65535), body.path(16)]);
    const header = await readHeader(body);
    const witness = readWitness(body, this.#headerWitness);
    this.#headerWitness = witness;
    need(this.#root, "It names no network, and has an anchor.");
    return { headIndex, headCount, headPath, transaction, place, path, header, witness };
  }

  /** @param {Head} head @param {string} device */
  checkHead({ witness, message }, device) {
    return this.#witnesses.check(witness, signer => signer === device, message, "deviceSignature", `The log is not signed by device ${device}`);
  }

  /** @param {Head} head @param {Awaited<ReturnType<Anchoring["readReceipt"]>>} receipt @returns {Promise<Anchor>} */
  async checkReceipt(head, { headIndex, headCount, headPath, transaction, place, path, header, witness }) {
    const leaf = await sha256([0], head.message, withLength(head.witness.invocation), withLength(head.witness.verification));
    const anchored = await rootOfPath(leaf, headIndex, headCount, headPath);
    if (!anchored || hex(transaction.subarray(-41)) !== hex(join([0x28, 0x40, 0x0c, 0x25], tagBytes("ENAN"), anchored))) {
      throw new Refusal("changed", `The signed log is not the one that was anchored in block ${header.index}: it or its anchor was changed.`);
    }

    const id = await sha256(transaction);
    let node = id;
    for (const [level, hash] of path.entries()) node = await sha256(await ((place >> level) & 1 ? sha256(hash, node) : sha256(node, hash)));
    if (place >> path.length > 0 || hex(node) !== hex(header.merkleRoot)) {
      throw new Refusal("changed", `The anchor transaction is not in block ${header.index}: it, its path or the header was changed.`);
    }

    await this.#checkHeader(header, witness);
    return { time: header.time, index: header.index, block: shownId(header.id), transaction: shownId(id) };
  }

  /** @param {Reader} body */
  async addHandover(body) {
    const header = await readHeader(body);
    need(body.byte() === 1, "A header must have one witness.");
    const witness = readWitness(body);
    if (this.#root && header.index > this.#root.index && this.#trusted.has((await this.#witnesses.account(witness)).address)) {
      await this.#checkHeader(header, witness);
      this.#trusted.add(await address(header.next));
      if (this.#trusted.size > 65536) throw new Refusal("untrustedHeader", "More than 65536 sets of validators would have to be trusted.");
    }
  }

  /** @param {Header} header @param {Witness} witness */
  #checkHeader(header, witness) {
    const message = join(littleEndian(this.#root?.magic ?? 0, 4), header.id);
    return this.#witnesses.check(witness, signer => this.#trusted.has(signer), message, "untrustedHeader", `Block ${header.index} is not signed by trusted validators`);
  }
}
