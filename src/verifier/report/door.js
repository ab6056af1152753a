// When a door stood open. Its state holds from one reading to the next.
import { Completeness } from "../completeness.js";
import { cellKinds } from "../readings.js";
import { earliestTime, latestTime } from "../statements.js";
import { hour, timeIn } from "../times.js";
import { anyLength } from "./notation.js";
/** @import { Readings } from "../readings.js" */
/** @import { Stretch } from "../times.js" */

export class Door {
  /** @type {Record<"open" | "closed" | "unknown", Stretch[]>} */ #times = { open: [], closed: [], unknown: [] };

  /** @param {Readings} readings @param {Stretch} interval */
  constructor({ proof, stream, channels, byTime, times, kinds, numbers }, interval) {
    const column = channels.findIndex(({ name }) => ["closed", "contact", "open"].includes(name));
    const isUsable = column >= 0 && new Completeness(proof, stream, interval).cause !== "leftOut";
    let [state, start] = [this.#times.unknown, earliestTime];
    for (const row of isUsable ? byTime.filter(one => kinds[column][one] !== cellKinds.missing) : []) {
      const isOpen = (numbers[column][row] !== 0) === (channels[column].name === "open");
      const next = this.#times[kinds[column][row] !== cellKinds.number ? "unknown" : isOpen ? "open" : "closed"];
      if (next === state) continue;
      state.push({ start, end: times[row] });
      [state, start] = [next, times[row]];
    }
    state.push({ start, end: latestTime });
  }

  /** The door during an excursion and half an hour before it. @param {Stretch} excursion */
  during({ start, end }) {
    return {
      openFor: anyLength(timeIn(this.#times.open, { start: start - hour / 2n, end })),
      isUnknown: this.#times.unknown.some(one => one.start <= end && one.end > start),
    };
  }
}
