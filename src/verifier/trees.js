// The Merkle tree of a log, and the tree of each stream.
import { Refusal, int64Bytes, join, littleEndian, need, sha256, withLength } from "./bytes.js";
import { greater, lesser } from "./times.js";
/** @import { Bytes } from "./bytes.js" */
/** @import { Statement } from "./statements.js" */
/** @import { Stretch } from "./times.js" */

/** @typedef {Stretch & {level: number, hash: Bytes}} TreeNode its stretch is the earliest and the latest time beneath it */

/** @param {number} level @param {number} size */
const fits = (level, size) => level < 48 && size % 2 ** level === 0 && size + 2 ** level <= 2 ** 48;
/** @param {TreeNode} node */
const summary = ({ hash, start, end }) => join(hash, int64Bytes(start), int64Bytes(end));

export class LogTree {
  /** @type {{level: number, hash: Bytes}[]} */ #stack = [];
  size = 0;

  /** @param {number} level @param {Bytes} hash */
  async append(level, hash) {
    need(fits(level, this.size), "A part of the log is out of place.");
    this.size += 2 ** level;
    for (let top = this.#stack.at(-1); top?.level === level; top = this.#stack.at(-1)) {
      hash = await sha256([1], top.hash, hash);
      this.#stack.pop();
      level++;
    }
    this.#stack.push({ level, hash });
  }

  async root() {
    const [top, ...below] = this.#stack.map(subtree => subtree.hash).reverse();
    let root = top;
    for (const left of below) root = await sha256([1], left, root);
    return root;
  }
}

/** One stream's tree in one log, rebuilt from the leaves that the proof shows and the nodes that it leaves closed. */
export class StreamTree {
  /** @type {TreeNode[]} */ closed = [];
  /** @type {number | undefined} */ closedBeforeFirstBatch;
  /** @type {Statement | undefined} */ declaration;
  /** @type {number | undefined} */ firstCheckpointAnchor;
  /** @type {number | undefined} */ lastNumber;
  /** Whether the last head followed a checkpoint that holds this tree. */ isCheckpointed = false;
  /** @type {Refusal | undefined} What only a checkpoint can bear out. */ unproved;
  /** @type {TreeNode[]} */ #stack = [];
  #declarationHash = new Uint8Array(32);
  #size = 0;

  /** @param {string} stream empty for the device's own tree */
  constructor(stream) { this.stream = stream; }

  /** @param {Statement} declaration @param {Bytes} leafHash */
  declare(declaration, leafHash) {
    [this.declaration, this.#declarationHash] = [declaration, leafHash];
    this.unproved ??= new Refusal("changed", "A declaration is not borne out by the anchor of the first readings under it.");
  }

  /** @param {TreeNode} node */
  async close(node) {
    need(this.closed.length < 100000, "A tree has more than 100000 closed nodes.");
    this.closed.push(node);
    await this.#append(node);
  }

  /** @param {Bytes} leafHash @param {Stretch} times @param {boolean} isEvent */
  async addLeaf(leafHash, { start, end }, isEvent) {
    if (!isEvent) this.closedBeforeFirstBatch ??= this.closed.length;
    await this.#append({ level: 0, hash: await sha256([2], leafHash, isEvent ? new Uint8Array(32) : this.#declarationHash), start, end });
  }

  /** Called at each head. @param {boolean} isCheckpointed @param {number} anchor */
  settle(isCheckpointed, anchor) {
    if (this.unproved && !isCheckpointed) throw this.unproved;
    [this.unproved, this.isCheckpointed] = [undefined, isCheckpointed];
    if (isCheckpointed) this.firstCheckpointAnchor ??= anchor;
  }

  entryHash() { return sha256([4], withLength(new TextEncoder().encode(this.stream)), littleEndian(this.#size, 8), ...this.#stack.map(summary)); }

  /** @param {TreeNode} node */
  async #append(node) {
    need(fits(node.level, this.#size), "A part of a stream's tree is out of place.");
    this.#size += 2 ** node.level;
    for (let left = this.#stack.at(-1); left?.level === node.level; left = this.#stack.at(-1)) {
      this.#stack.pop();
      node = { level: node.level + 1, hash: await sha256([3], summary(left), summary(node)), start: lesser(left.start, node.start), end: greater(left.end, node.end) };
    }
    this.#stack.push(node);
  }
}

/** The root to which a leaf's path leads, or null if the path does not fit. @param {Bytes} node @param {number} index @param {number} count @param {Bytes[]} path */
export async function rootOfPath(node, index, count, path) {
  let used = 0;
  for (let at = index, last = count - 1; last > 0; at >>= 1, last >>= 1) {
    if ((at ^ 1) > last) continue;
    const hash = path[used++] ?? [];
    node = await (at & 1 ? sha256([1], hash, node) : sha256([1], node, hash));
  }
  return index < count && used === path.length ? node : null;
}
