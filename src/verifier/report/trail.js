// The excursions that a report lists, each with its notes and alarms, and the events that belong to none.
import { maxListed } from "../checks.js";
import { shownName } from "../names.js";
import { hour, lengthOf, order, overlap } from "../times.js";
import { anyCount, clock, length } from "./notation.js";
/** @import { JudgedStream } from "../judged.js" */
/** @import { Statement } from "../statements.js" */
/** @import { Zone } from "../zone.js" */
/** @import { Door } from "./door.js" */
/** @import { Figures } from "./template.js" */

const [maxExcursionsOfRule, maxEvents] = [100, 500];

/** @param {JudgedStream} judged @param {Door | undefined} door @param {Zone} zone @returns {Figures} */
export function trailFigures(judged, door, zone) {
  const listed = judged.rules.flatMap(({ check, channel }) => check.excursions.slice(0, maxListed)
    .sort((a, b) => order(lengthOf(b), lengthOf(a)) || order(a.start, b.start)).slice(0, maxExcursionsOfRule)
    .map(excursion => ({ ...excursion, rule: check.rule.text, unit: channel.unit, events: /** @type {Figures[]} */ ([]) })));

  /** An alarm belongs to its rule's excursion in which it began, and a note to the last excursion that began before it. @param {Statement} event */
  function ownerOf({ start, fields }) {
    const isNote = fields.get("type") === "note";
    const fitting = listed.filter(one => start >= one.start && start - one.end <= (isNote ? 12n * hour : 0n) && (isNote || fields.get("rule") === one.rule));
    return fitting.sort((a, b) => order(b.start, a.start)).at(0);
  }

  /** @type {Figures[]} */ const otherEvents = [];
  const events = judged.events.map(event => ({ event, owner: ownerOf(event) })).filter(({ event, owner }) => owner || overlap(event, judged.interval));
  for (const { event: { time, fields }, owner } of events.slice(0, maxEvents)) {
    (owner?.events ?? otherEvents).push({ time: clock(time, zone), [`type.${fields.get("type")}`]: true, text: fields.get("text"), note: fields.get("note") });
  }

  return {
    hasExcursions: listed.length > 0,
    excursions: listed.map(one => ({
      start: clock(one.start, zone),
      length: length(lengthOf(one)),
      hasEnded: one.hasEnded,
      isHigh: one.side > 0,
      peak: one.peak?.text(),
      unit: shownName(one.unit),
      rule: one.rule,
      door: door && [door.during(one)],
      events: one.events,
    })),
    unlistedExcursions: anyCount(judged.rules.reduce((sum, { check }) => sum + check.excursions.length, 0) - listed.length),
    hasOtherEvents: otherEvents.length > 0,
    otherEvents,
    unlistedEvents: anyCount(events.length - maxEvents),
  };
}
