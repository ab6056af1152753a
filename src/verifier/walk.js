// The walk through a proof.
import { Reader, Refusal, address, hex, join, littleEndian, need, sha256, shownId, tagBytes, withLength } from "./bytes.js";
import { Witnesses, readHeader, readWitness } from "./witnesses.js";
/** @import { Bytes } from "./bytes.js" */
/** @import { TrustRoot, Witness } from "./witnesses.js" */

/** @typedef {{time: bigint, index: number, block: string, transaction: string}} Anchor */
/** @typedef {{number: number, origin: number, telemetry: Bytes, anchor: number, beginsNewLog: boolean}} Batch */

export class Walk {
  /** @type {Batch[]} */ batches = [];
  /** @type {Anchor[]} */ anchors = [];
  /** @type {{level: number, hash: Bytes}[]} */ #stack = [];
  /** @type {Set<string>} */ #logs = new Set();
  /** @type {Bytes | undefined} */ #log;
  /** @type {Witness | undefined} */ #deviceWitness;
  /** @type {Witness | undefined} */ #headerWitness;
  #witnesses = new Witnesses();
  #size = 0;
  #lastNumber = -1;
  #unanchored = 0;
  #deviceHash;
  #trusted;

  /** @param {TrustRoot} root @param {Bytes} deviceHash @param {string} device @param {string} stream */
  constructor(root, deviceHash, device, stream) {
    this.root = root;
    this.device = device;
    this.stream = stream;
    this.#deviceHash = deviceHash;
    this.#trusted = new Set([root.validators]);
  }

  /** @param {Bytes} bytes @param {TrustRoot[]} roots @param {string} wantedDevice empty for any @param {(part: number) => Promise<void>} progress */
  static async through(bytes, roots, wantedDevice, progress) {
    const file = new Reader(bytes, "cut");
    const next = () => ({ kind: file.byte(), body: new Reader(file.varBytes(2 << 20)) });
    file.tag("ENPF", "proof");
    const { kind, body: subject } = next();
    need(kind === 1, "The proof names no device.");
    const [magic, deviceHash, stream] = /** @type {const} */ ([Number(subject.unsigned(4)), subject.take(20), subject.text(subject.varInt(200))]);
    subject.end();
    const device = await address(deviceHash);
    if (wantedDevice && wantedDevice !== device) throw new Refusal("otherDevice", `The proof is of another device: ${device}, not ${wantedDevice}.`);
    const root = roots.find(known => known.magic === magic);
    if (!root) throw new Refusal("otherNetwork", `The proof is of another network (number ${magic}) than the trust root chosen above.`);

    const walk = new Walk(root, deviceHash, device, stream);
    for (let record; record?.kind !== 0;) {
      record = next();
      await walk.#step(record.kind, record.body);
      await progress(file.at / bytes.length);
    }
    if (file.left > 0) throw new Refusal("extended", `The proof was extended: extra bytes follow its end at byte ${file.at}.`);
    return walk;
  }

  /** @param {number} kind @param {Reader} body */
  async #step(kind, body) {
    need(kind === 0 || (kind >= 2 && kind <= 6), `A record is of the unknown kind ${kind}.`);
    if (kind === 0) this.#endLog();
    if (kind === 2) this.#beginLog(body.take(16));
    if (kind === 3) await this.#append(body.byte(), body.take(32));
    if (kind === 4) await this.#addBatch(body);
    if (kind === 5) await this.#addHandover(body);
    if (kind === 6) await this.#addAnchor(body);
    body.end();
  }

  /** @param {Bytes} id */
  #beginLog(id) {
    if (this.#log) this.#endLog();
    need(this.#logs.size < 10000 && !this.#logs.has(hex(id)), "A log stands twice, or there are more than 10000.");
    this.#logs.add(hex(id));
    [this.#log, this.#stack, this.#size, this.#lastNumber] = [id, [], 0, -1];
  }

  #endLog() {
    if (this.#lastNumber < 0) throw new Refusal("unanchored", "The proof holds a log with no readings.");
    if (this.#unanchored > 0) throw new Refusal("unanchored", `No anchor covers ${this.#pending()}.`);
  }

  /** @param {number} level @param {Bytes} hash */
  async #append(level, hash) {
    need(this.#log && level < 48 && this.#size % 2 ** level === 0 && this.#size + 2 ** level <= 2 ** 48, "A part of the log is out of place.");
    this.#size += 2 ** level;
    for (let top; (top = this.#stack.at(-1)) && top.level === level; level++) {
      hash = await sha256([1], top.hash, hash);
      this.#stack.pop();
    }
    this.#stack.push({ level, hash });
  }

  /** @param {Reader} body */
  async #addBatch(body) {
    body.tag("ENBT", "batch");
    body.take(16);
    const stream = body.text(body.varInt(200));
    const [number, origin] = [body.varInt(2 ** 48), body.varInt(5)];
    body.take(36 * body.varInt(1));
    need(/^\P{Cc}+$/u.test(stream), "A stream's name is empty or holds control characters.");
    if (stream !== this.stream) throw new Refusal("changed", `Batch ${number} is of another stream than the proof names: one of them was changed.`);
    const beginsNewLog = this.#lastNumber < 0 && this.#logs.size > 1;
    if ((beginsNewLog || this.#lastNumber >= 0) && number !== this.#lastNumber + 1) {
      throw new Refusal("missingBatch", `Batch ${this.#lastNumber + 1} is missing: batch ${number} stands in its place.`);
    }

    need(this.batches.length < 500000, "There are more than 500000 batches.");
    await this.#append(0, await sha256([0], body.bytes));
    this.batches.push({ number, origin, telemetry: body.take(body.left), anchor: this.anchors.length, beginsNewLog });
    this.#lastNumber = number;
    this.#unanchored++;
  }

  /** @param {Reader} body */
  async #addHandover(body) {
    const header = await readHeader(body);
    need(body.byte() === 1, "A header must have one witness.");
    const witness = readWitness(body);
    if (header.index > this.root.index && this.#trusted.has((await this.#witnesses.account(witness)).address)) {
      await this.#checkHeader(header, witness);
      this.#trusted.add(await address(header.next));
      if (this.#trusted.size > 65536) throw new Refusal("untrustedHeader", "More than 65536 sets of validators would have to be trusted.");
    }
  }

  /** @param {Reader} body */
  async #addAnchor(body) {
    const [size, root] = /** @type {const} */ ([body.varInt(2 ** 48), body.take(32)]);
    const witness = this.#deviceWitness = readWitness(body, this.#deviceWitness);
    const [headIndex, headCount, headPath] = /** @type {const} */ ([body.varInt(2 ** 20), body.varInt(2 ** 20), body.path(20)]);
    const [transaction, place, path] = /** @type {const} */ ([body.varBytes(102400), body.varInt(65535), body.path(16)]);
    const header = await readHeader(body);
    this.#headerWitness = readWitness(body, this.#headerWitness);

    need(this.#log && this.#unanchored > 0, "An anchor covers no new batch.");
    if (size !== this.#size) throw new Refusal("missingBatch", `The device signed ${size} batches and the proof accounts for ${this.#size}: something is missing or was added.`);
    if (hex(root) !== hex(await this.#root())) throw new Refusal("changed", `The readings were changed: ${this.#pending()} of this file is not what the device signed and anchored.`);
    const head = join(tagBytes("ENHD"), this.#deviceHash, this.#log, littleEndian(size, 8), root);
    await this.#witnesses.check(witness, signer => signer === this.device, head, "deviceSignature", `The log is not signed by device ${this.device}`);

    const anchored = await rootOfHeads(await sha256([0], head, withLength(witness.invocation), withLength(witness.verification)), headIndex, headCount, headPath);
    if (!anchored || hex(transaction.subarray(-41)) !== hex(join([0x28, 0x40, 0x0c, 0x25], tagBytes("ENAN"), anchored))) {
      throw new Refusal("changed", `The signed log is not the one that was anchored in block ${header.index}: it or its anchor was changed.`);
    }

    const id = await sha256(transaction);
    let node = id;
    for (const [level, hash] of path.entries()) node = await sha256(await ((place >> level) & 1 ? sha256(hash, node) : sha256(node, hash)));
    if (place >> path.length > 0 || hex(node) !== hex(header.merkleRoot)) {
      throw new Refusal("changed", `The anchor transaction is not in block ${header.index}: it, its path or the header was changed.`);
    }

    await this.#checkHeader(header, this.#headerWitness);
    this.anchors.push({ time: header.time, index: header.index, block: shownId(header.id), transaction: shownId(id) });
    this.#unanchored = 0;
  }

  /** @param {{id: Bytes, index: number}} header @param {Witness} witness */
  #checkHeader(header, witness) {
    const message = join(littleEndian(this.root.magic, 4), header.id);
    return this.#witnesses.check(witness, signer => this.#trusted.has(signer), message, "untrustedHeader", `Block ${header.index} is not signed by trusted validators`);
  }

  async #root() {
    const [top, ...below] = this.#stack.map(subtree => subtree.hash).reverse();
    let root = top;
    for (const left of below) root = await sha256([1], left, root);
    return root;
  }

  #pending() { return this.#unanchored === 1 ? `batch ${this.#lastNumber}` : `one of batches ${this.#lastNumber - this.#unanchored + 1} to ${this.#lastNumber}`; }
}

/** The root to which a head's path leads, or null if the path does not fit. @param {Bytes} node @param {number} index @param {number} count @param {Bytes[]} path */
async function rootOfHeads(node, index, count, path) {
  let used = 0;
  for (let at = index, last = count - 1; last > 0; at >>= 1, last >>= 1) {
    if ((at ^ 1) > last) continue;
    const hash = path[used++] ?? [];
    node = await (at & 1 ? sha256([1], hash, node) : sha256([1], node, hash));
  }
  return index < count && used === path.length ? node : null;
}
