// Whether a proof holds all that the device had recorded of one stream for an interval.
import { greater, lesser, overlap } from "./times.js";
/** @import { Stretch } from "./times.js" */
/** @import { Batch, Walk } from "./walk.js" */

export class Completeness {
  /** @type {"noCheckpoint" | "leftOut" | "endsEarly" | "newLog" | undefined} The first reason for which it is not complete. */ cause;
  /** @type {Stretch[]} */ notShown = [];
  /** How much later than the readings at the interval's two ends the device's account of those ends was anchored. */ checkpointLag = 0n;
  /** The time up to which the proof accounts for the record. */ asOf = 0n;

  /** @param {Walk} proof @param {string} stream @param {Stretch} interval */
  constructor(proof, stream, interval) {
    const [device, tree] = [proof.trees[0], proof.trees[1 + proof.subject.streams.indexOf(stream)]];
    const last = proof.checkpoints.at(-1);
    if (!proof.isAnchored || !last || !tree.isCheckpointed || !device.isCheckpointed) {
      this.cause = "noCheckpoint";
      return;
    }

    const timeOf = (anchor = 0) => proof.anchors[anchor].time;
    // Anyone can anchor an old head again, so the anchor's time alone does not show how far the record had come.
    this.asOf = lesser(last.time, timeOf(last.anchor));
    const before = tree.closedBeforeFirstBatch ?? 0;
    for (const closed of [tree.closed.slice(0, before), tree.closed.slice(before), device.closed]) {
      const hidden = closed.filter(node => overlap(node, interval));
      if (hidden.length === 0) continue;
      this.#note("leftOut", greater(interval.start, hidden.map(node => node.start).reduce(lesser)), lesser(interval.end, hidden.map(node => node.end).reduce(greater)));
    }
    if (this.asOf < interval.end) this.#note("endsEarly", greater(interval.start, this.asOf), interval.end);

    /** @param {Batch} batch */
    const meets = batch => batch.stream === stream && overlap(batch.rows, interval);
    if (interval.start < last.since || proof.batches.slice(0, proof.firstBatchOfLastLog).some(meets)) this.cause ??= "newLog";

    const shown = proof.batches.filter(meets);
    if (this.cause || shown.length === 0) return;
    const closing = proof.checkpoints.find(one => lesser(one.time, timeOf(one.anchor)) >= interval.end);
    // A batch from after the interval serves as well: its number follows on, or else a checkpoint comes with its anchor.
    const later = proof.batches.slice(proof.firstBatchOfLastLog).find(batch => batch.stream === stream && lesser(batch.rows.end, timeOf(batch.anchor)) >= interval.end);
    const atStart = timeOf(tree.firstCheckpointAnchor) - timeOf(shown[0].anchor);
    const atEnd = timeOf(Math.min(closing?.anchor ?? 0, later?.anchor ?? Infinity)) - greater(interval.end, timeOf(shown[shown.length - 1].anchor));
    this.checkpointLag = greater(0n, greater(atStart, atEnd));
  }

  /** @param {"leftOut" | "endsEarly"} cause @param {bigint} start @param {bigint} end */
  #note(cause, start, end) {
    this.cause ??= cause;
    if (!this.notShown.some(known => known.start <= start && known.end >= end)) this.notShown.push({ start, end });
  }
}
