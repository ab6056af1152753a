// What breaks no rule, and a reader must know.
import { longestFirst } from "./checks.js";
import { shownName } from "./names.js";
import { changedKeys, timeOrigins } from "./statements.js";
import { hour, lengthOf } from "./times.js";
import { counted, shownLength } from "./words.js";
/** @import { JudgedStream } from "./judged.js" */
/** @import { Statement } from "./statements.js" */
/** @import { Zone } from "./zone.js" */

/** @typedef {{kind: string, text: string}} Warning */

/** @param {Statement} before @param {Statement} after */
export function differences(before, after) {
  /** @param {string | undefined} text */
  const quoted = text => text === undefined ? "not set" : `“${shownName(text)}”`;
  return changedKeys(before, after).map(key => `${key} was ${quoted(before.fields.get(key))}, and is now ${quoted(after.fields.get(key))}`).join("; ");
}

/** @param {JudgedStream} judged @param {Zone} zone @returns {Warning[]} */
export function warn(judged, zone) {
  const { origins, phases, lag, failedReads, completeness: { checkpointLag } } = judged;
  const tallies = /** @type {const} */ ([
    ["datedAfterAnchor", judged.early, "Readings are dated after their own anchor, so their times cannot be right"],
    ["unsyncedClock", origins[timeOrigins.unsyncedClock], "Readings were taken while the device's clock was not synced, so their times may be wrong"],
    ["zoneAssumed", origins[timeOrigins.fileZoneAssumed], "Imported times had no time zone and were taken as UTC"],
    ["zoneAssumed", origins[timeOrigins.senderZoneAssumed], "The sender's times had no time zone and were taken as UTC"],
    ["newLog", judged.newLogs, "The device began a new log, as after a restore. How far the log before it went, and whether another lay between them, cannot be known"],
  ]);
  /** @type {Warning[]} */ const warnings = [];
  /** @type {(kind: string, text: string) => number} */
  const add = (kind, text) => warnings.push({ kind, text });
  for (const [kind, { count, first }, text] of tallies) if (count > 0) add(kind, `${text} (${count.toLocaleString("en")}, the first at ${zone.shown(first)}).`);

  const conflicts = Math.max(0, ...judged.rules.map(({ check }) => check.conflicts));
  const [gap] = longestFirst(judged.watched.map(series => series.gaps.longest));
  const imported = origins[timeOrigins.file].count + origins[timeOrigins.fileZoneAssumed].count;
  const undeclared = phases.reduce((sum, phase) => sum + (phase.declaration ? 0 : phase.readings), 0);
  if (failedReads > 0) add("failedReads", `${counted(failedReads, "read")} failed or gave a text, and could not be judged.`);
  if (conflicts > 0) add("conflict", `${counted(conflicts, "time has", "times have")} two different values. The worse one counts.`);
  if (judged.channels.length > 0 && phases.some(phase => phase.limits.maxGap === undefined) && lengthOf(gap) > hour) {
    add("longGap", `There is no value for ${shownLength(lengthOf(gap))} from ${zone.shown(gap.start)}.`);
  }
  for (const { before, after } of judged.changes) {
    if (changedKeys(before, after).some(key => key !== "version")) add("changedDeclaration", `The declaration changed at ${zone.shown(after.time)}: ${differences(before, after)}.`);
  }
  if (lag && lengthOf(lag) > hour) add("longLag", `The reading of ${zone.shown(lag.start)} waited ${shownLength(lengthOf(lag))} for its anchor, and could have been replaced until then.`);
  if (imported > 0) add("imported", `${counted(imported, "reading was", "readings were")} imported from a file, whose times and values are its own word.`);
  if (judged.readings.proof.subject.version > 1 && undeclared > 0) {
    add("undeclared", `${counted(undeclared, "reading has", "readings have")} no declaration, like all that version 0.1.0 recorded. Their source, corrections and limits cannot be known.`);
  }
  if (checkpointLag > hour) {
    add("lateCheckpoint", `The device's account of what it had recorded was anchored ${shownLength(checkpointLag)} late. Until then, readings at the interval's ends could have been kept out of it.`);
  }
  return warnings;
}
