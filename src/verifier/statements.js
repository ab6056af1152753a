// Batches, and the statements that some of them hold.
import { fromBase64, need } from "./bytes.js";
import { readTelemetry } from "./telemetry.js";
/** @import { Bytes, Reader } from "./bytes.js" */

/** @typedef {{stream: string, number: number, origin: number, sealedAfter: number, telemetry: Bytes, bytes: Bytes}} SealedBatch */
/** @typedef {{kind: string, stream: string, time: bigint, start: bigint, end: bigint, fields: Map<string, string>}} Statement start and end are the times that it bears on */
/** @typedef {{time: bigint, root: Bytes, trees: number, since: bigint}} Checkpoint */

export const statementStream = "$edgenode.statements";
/** Whose clock dated a batch's readings. */
export const timeOrigins = { syncedClock: 0, unsyncedClock: 1, sender: 2, senderZoneAssumed: 3, file: 4, fileZoneAssumed: 5 };
export const [earliestTime, latestTime] = [-(2n ** 63n), 2n ** 63n - 1n];

/** Takes all that is left. @param {Reader} body @returns {SealedBatch} */
export function readBatch(body) {
  body.tag("ENBT", "batch");
  body.take(16);
  const stream = body.text(body.varInt(200));
  const [number, origin] = [body.varInt(2 ** 48), body.varInt(5)];
  const hasBlock = body.varInt(1) === 1;
  const sealedAfter = hasBlock ? Number(body.unsigned(4)) : 0;
  body.take(hasBlock ? 32 : 0);
  need(/^\P{Cc}+$/u.test(stream), "A stream's name is empty or holds control characters.");
  return { stream, number, origin, sealedAfter, telemetry: body.take(body.left), bytes: body.bytes };
}

/** A field that is a whole number of 64 bits. @param {Map<string, string>} fields @param {string} key */
export function numberIn(fields, key) {
  const text = fields.get(key) ?? "";
  const number = /^[-+]?\d{1,100}$/.test(text) ? BigInt(text) : undefined;
  return number !== undefined && number >= earliestTime && number <= latestTime ? number : undefined;
}

/** @param {SealedBatch} batch @param {string} wantedKind @returns {Statement} */
export function readStatement(batch, wantedKind) {
  const { channels, times: [time, nextTime], columns } = readTelemetry(batch.telemetry);
  const isStatement = batch.stream === statementStream && nextTime === undefined && columns.every(([value]) => value.kind === "text");
  need(isStatement && channels[0]?.name === wantedKind, `Batch ${batch.number} is not a statement of the kind that its record has.`);
  /** @type {Map<string, string>} */ const fields = new Map();
  channels.slice(1).forEach(({ name }, i) => fields.set(name, (fields.get(name) ?? "") + columns[i + 1][0].text));
  return { kind: wantedKind, stream: columns[0][0].text, time, start: numberIn(fields, "from") ?? time, end: numberIn(fields, "to") ?? time, fields };
}

/** @param {Statement} statement @returns {Checkpoint} */
export function checkpointOf({ time, fields }) {
  const [root, trees] = [fields.get("root") ?? "", Number(numberIn(fields, "trees"))];
  need(/^[A-Za-z\d+/]{43}=$/.test(root) && trees > 0 && trees < 2 ** 31, "A checkpoint lacks its root or its count of trees.");
  return { time, root: fromBase64(root), trees, since: numberIn(fields, "since") ?? earliestTime };
}

/** The keys in which two declarations differ, in the order of their code units. @param {Statement} before @param {Statement} after */
export const changedKeys = (before, after) =>
  [...new Set([...before.fields.keys(), ...after.fields.keys()])].filter(key => before.fields.get(key) !== after.fields.get(key)).sort();
