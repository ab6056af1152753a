// The walk through a proof.
import { Anchoring } from "./anchors.js";
import { Reader, Refusal, address, hex, need, sha256 } from "./bytes.js";
import { compact } from "./readings.js";
import { checkpointOf, earliestTime, latestTime, readBatch, readStatement, statementStream } from "./statements.js";
import { checkSize, readTelemetry } from "./telemetry.js";
import { second } from "./times.js";
import { LogTree, StreamTree, rootOfPath } from "./trees.js";
/** @import { Anchor, Head } from "./anchors.js" */
/** @import { Bytes } from "./bytes.js" */
/** @import { CompactRows } from "./readings.js" */
/** @import { Checkpoint, SealedBatch, Statement } from "./statements.js" */
/** @import { TrustRoot } from "./witnesses.js" */

/** @typedef {SealedBatch & {rows: CompactRows, anchor?: number, beginsNewLog: boolean, declaration?: Statement}} Batch */
/** @typedef {Awaited<ReturnType<typeof readSubject>>} Subject */

const kinds = { end: 0, subject: 1, log: 2, subtree: 3, batch: 4, handover: 5, anchor: 6, closed: 7, declaration: 8, checkpoint: 9, head: 10 };
/** Every Neo N3 network has this genesis time, and none makes more than a block a second. */
const genesisSeconds = 1468595301;

/** @param {Reader} body @param {number} version */
async function readSubject(body, version) {
  const [magic, deviceHash] = /** @type {const} */ ([Number(body.unsigned(4)), body.take(20)]);
  const streams = Array.from({ length: version === 1 ? 1 : body.varInt(64) }, () => body.text(body.varInt(200)));
  const [start, end] = version === 1 ? [earliestTime, latestTime] : [body.int64(), body.int64()];
  if (version > 1) need(hex(await sha256(body.bytes.subarray(0, body.at))).startsWith(hex(body.take(8))), "Its subject is damaged.");
  body.end();
  const isValid = streams.length > 0 && new Set(streams).size === streams.length && !streams.includes(statementStream) && start <= end;
  need(isValid, "It names no stream, one twice or the statements, or its range is reversed.");
  return { version, magic, deviceHash, device: await address(deviceHash), streams, start, end };
}

export class Walk {
  /** @type {Batch[]} */ batches = [];
  /** @type {Anchor[]} */ anchors = [];
  /** @type {Statement[]} */ events = [];
  /** @type {StreamTree[]} Of the last log: the device's, then the subject's streams'. */ trees = [];
  /** @type {(Checkpoint & {anchor: number})[]} The anchored ones of the last log. */ checkpoints = [];
  firstBatchOfLastLog = 0;
  isAnchored = true;
  /** @type {Set<string>} */ #logs = new Set();
  /** @type {{id: Bytes, tree: LogTree} | undefined} */ #currentLog;
  /** @type {Refusal | undefined} It is reported last, so that a changed byte is reported as a change. */ #undecodable;
  #anchoring;
  #statementBytes = 0;
  #cells = 0;
  #endsWithHead = false;

  // What has come since the last head.
  /** @type {Batch[]} */ #newBatches = [];
  /** @type {Checkpoint & {paths: {tree: number, index: number, hashes: Bytes[]}[]} | undefined} */ #checkpoint;
  #hasNewStatement = false;

  /** @param {Subject} subject @param {TrustRoot | undefined} root */
  constructor(subject, root) {
    this.subject = subject;
    this.root = root;
    this.#anchoring = new Anchoring(root, subject.deviceHash);
  }

  get #log() {
    need(this.#currentLog, "A record comes before any log.");
    return this.#currentLog;
  }

  /** @param {Bytes} bytes @param {TrustRoot[]} roots @param {string} wantedDevice empty for any @param {(part: number) => void} progress */
  static async through(bytes, roots, wantedDevice, progress) {
    const file = new Reader(bytes, "cut");
    const next = () => ({ kind: file.byte(), body: new Reader(file.varBytes(2 << 20)) });
    const version = file.tag("ENPF", "proof", 2);
    const { kind, body } = next();
    need(kind === kinds.subject, "The proof names no device.");
    const subject = await readSubject(body, version);
    if (wantedDevice && wantedDevice !== subject.device) throw new Refusal("otherDevice", `The proof is of another device: ${subject.device}, not ${wantedDevice}.`);
    const root = roots.find(known => known.magic === subject.magic);
    const hasNoNetwork = version > 1 && subject.magic === 0;
    if (!root && !hasNoNetwork) throw new Refusal("otherNetwork", `The proof is of another network (number ${subject.magic}) than the trust root chosen above.`);

    const walk = new Walk(subject, root);
    for (let record; record?.kind !== kinds.end;) {
      record = next();
      await walk.#step(record.kind, record.body);
      progress(file.at / bytes.length);
    }
    if (file.left > 0) throw new Refusal("extended", `The proof was extended: extra bytes follow its end at byte ${file.at}.`);
    if (walk.#undecodable) throw walk.#undecodable;
    return walk;
  }

  /** @param {number} kind @param {Reader} body */
  async #step(kind, body) {
    need(kind !== kinds.subject && kind <= (this.subject.version === 1 ? kinds.anchor : kinds.head), `A record is of the unknown kind ${kind}.`);
    need(!this.#checkpoint || [kinds.handover, kinds.anchor, kinds.head].includes(kind), "A checkpoint is not followed by its head.");
    need(!this.#endsWithHead || [kinds.log, kinds.end].includes(kind), "A log goes on after a head that has no anchor.");
    if (kind === kinds.end) this.#endProof();
    if (kind === kinds.log) this.#beginLog(body.take(16));
    if (kind === kinds.subtree) await this.#log.tree.append(body.byte(), body.take(32));
    if (kind === kinds.batch) await this.#addBatch(readBatch(body));
    if (kind === kinds.handover) await this.#anchoring.addHandover(body);
    if (kind === kinds.anchor) await this.#addAnchor(body);
    if (kind === kinds.closed) await this.#treeAt(body.varInt(64)).close({ level: body.byte(), hash: body.take(32), start: body.int64(), end: body.int64() });
    if (kind === kinds.declaration) await this.#addDeclaration(readBatch(body));
    if (kind === kinds.checkpoint) await this.#addCheckpoint(body);
    if (kind === kinds.head) await this.#addHead(body);
    body.end();
  }

  /** @param {Bytes} id */
  #beginLog(id) {
    if (this.#currentLog) this.#endLog();
    need(this.#logs.size < 10000 && !this.#logs.has(hex(id)), "A log stands twice, or there are more than 10000.");
    this.#logs.add(hex(id));
    this.#currentLog = { id, tree: new LogTree() };
    this.trees = ["", ...this.subject.streams].map(stream => new StreamTree(stream));
    this.checkpoints = [];
    this.firstBatchOfLastLog = this.batches.length;
    this.#endsWithHead = false;
  }

  #endLog() {
    if (this.batches.length === this.firstBatchOfLastLog) throw new Refusal("unanchored", "The proof holds a log with no readings.");
    if (this.#newBatches.length > 0 || this.#hasNewStatement) throw new Refusal("unanchored", `No anchor covers ${this.#pending()}.`);
  }

  #endProof() {
    this.#endLog();
    const shown = new Set(this.batches.map(batch => batch.stream));
    if (shown.size < this.subject.streams.length) throw new Refusal("unanchored", "The proof names a stream of which it holds no readings.");
  }

  /** @param {number} index */
  #treeAt(index) {
    need(index < this.trees.length, "A record is of a tree that the proof does not have.");
    return this.trees[index];
  }

  /** @param {string} stream @param {SealedBatch} batch */
  #treeOf(stream, batch) {
    const tree = this.trees.find(known => known.stream === stream);
    if (!tree) throw new Refusal("changed", `Batch ${batch.number} is of another stream than the proof names: one of them was changed.`);
    return tree;
  }

  /** @param {SealedBatch} batch @param {string} kind */
  #statement(batch, kind) {
    this.#statementBytes += batch.bytes.length;
    need(this.#statementBytes <= 16 << 20, "Its statements have more than 16 MiB.");
    this.#hasNewStatement = true;
    return readStatement(batch, kind);
  }

  /** @param {SealedBatch} sealed */
  async #addBatch(sealed) {
    const leafHash = await sha256([0], sealed.bytes);
    await this.#log.tree.append(0, leafHash);
    if (sealed.stream === statementStream && this.subject.version > 1) {
      const event = this.#statement(sealed, "event");
      await this.#treeOf(event.stream, sealed).addLeaf(leafHash, event, true);
      this.events.push(event);
      return;
    }

    // A proof may begin anywhere in its first log, but it enters each later one at the stream's first batch.
    const tree = this.#treeOf(sealed.stream, sealed);
    const beginsNewLog = tree.lastNumber === undefined && this.#logs.size > 1;
    const expected = tree.lastNumber !== undefined ? tree.lastNumber + 1 : beginsNewLog ? 0 : sealed.number;
    if (sealed.number !== expected) {
      tree.unproved ??= new Refusal("missingBatch", `Batch ${expected} is missing: batch ${sealed.number} stands in its place.`);
      if (this.subject.version === 1) throw tree.unproved;
    }

    need(this.batches.length < 500000, "There are more than 500000 batches.");
    const batch = { ...sealed, rows: this.#decode(sealed), beginsNewLog, declaration: tree.declaration };
    tree.lastNumber = sealed.number;
    if (this.subject.version > 1) await tree.addLeaf(leafHash, batch.rows, false);
    this.batches.push(batch);
    this.#newBatches.push(batch);
  }

  /** @param {SealedBatch} batch */
  #decode(batch) {
    try {
      const rows = compact(readTelemetry(batch.telemetry));
      this.#cells += rows.times.length * (rows.channels.length + 2);
      checkSize(this.#cells);
      return rows;
    } catch (error) {
      if (!(error instanceof Refusal) || error.fault === "tooLarge") throw error;
      this.#undecodable ??= error;
      return compact({ channels: [], times: [0n], columns: [] });
    }
  }

  /** @param {SealedBatch} batch */
  async #addDeclaration(batch) {
    const declaration = this.#statement(batch, "declaration");
    this.#treeOf(declaration.stream, batch).declare(declaration, await sha256([0], batch.bytes));
  }

  /** @param {Reader} body */
  async #addCheckpoint(body) {
    const batch = readBatch(new Reader(body.varBytes(2 << 20)));
    const paths = Array.from({ length: body.varInt(65) }, () => ({ tree: body.varInt(64), index: body.varInt(2 ** 31 - 1), hashes: body.path(31) }));
    await this.#log.tree.append(0, await sha256([0], batch.bytes));
    this.#checkpoint = { ...checkpointOf(this.#statement(batch, "checkpoint")), paths };
  }

  /** @param {Reader} body */
  async #addAnchor(body) {
    const head = this.#anchoring.readHead(body, this.#log.id);
    const receipt = await this.#anchoring.readReceipt(body);
    await this.#checkHead(head);
    const anchor = await this.#anchoring.checkReceipt(head, receipt);

    // A device that has moved to another network has batches that name a higher block of the old one. None names an impossible block.
    const highestPossible = Math.max(anchor.index - 1, Number(anchor.time / second) - genesisSeconds, 0);
    for (const batch of this.#newBatches) {
      need(batch.sealedAfter <= highestPossible, `A batch says that it was sealed after block ${batch.sealedAfter}, and it is anchored in block ${anchor.index}.`);
      batch.anchor = this.anchors.length;
    }

    if (this.#checkpoint) this.checkpoints.push({ ...this.#checkpoint, anchor: this.anchors.length });
    await this.#settleTrees();
    this.anchors.push(anchor);
  }

  /** @param {Reader} body */
  async #addHead(body) {
    await this.#checkHead(this.#anchoring.readHead(body, this.#log.id));
    await this.#settleTrees();
    [this.isAnchored, this.#endsWithHead] = [false, true];
  }

  /** @param {Head} head */
  async #checkHead(head) {
    const { tree } = this.#log;
    need(this.#newBatches.length > 0 || this.#hasNewStatement, "An anchor covers no new batch.");
    if (head.size !== tree.size) throw new Refusal("missingBatch", `The device signed ${head.size} batches and the proof accounts for ${tree.size}: something is missing or was added.`);
    if (hex(head.root) !== hex(await tree.root() ?? new Uint8Array())) {
      throw new Refusal("changed", `The readings were changed: ${this.#pending()} of this file is not what the device signed and anchored.`);
    }
    await this.#anchoring.checkHead(head, this.subject.device);
  }

  /** Holds the trees to the checkpoint before a head, if there is one, and begins the run up to the next head. */
  async #settleTrees() {
    const { paths = [], trees = 0, root = new Uint8Array() } = this.#checkpoint ?? {};
    for (const { tree, index, hashes } of paths) {
      const reached = await rootOfPath(await this.#treeAt(tree).entryHash(), index, trees, hashes);
      if (!reached || hex(reached) !== hex(root)) throw new Refusal("missingBatch", "The proof does not agree with the device's checkpoint: something was left out or changed.");
    }
    this.trees.forEach((tree, index) => tree.settle(paths.some(path => path.tree === index), this.anchors.length));
    this.#newBatches = [];
    this.#hasNewStatement = false;
    this.#checkpoint = undefined;
  }

  #pending() {
    const [first, last] = [this.#newBatches[0], this.#newBatches.at(-1)];
    return !last ? "a statement" : first === last ? `batch ${last.number}` : `one of batches ${first.number} to ${last.number}`;
  }
}
