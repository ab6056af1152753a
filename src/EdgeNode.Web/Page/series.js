// A stream's readings over a range, thinned by the node, with live readings folded in the same way.
import { call } from "./api.js";
import { iso } from "./words.js";

/** As many as the node gives in one series. */
export const maxChannels = 24;

/**
 * @typedef {number | boolean | string | null} Value Null is a failed read.
 * @typedef {{ min: number | null, max: number | null, failed: number }} Cell
 * @typedef {{ name: string, unit: string, isSwitch: boolean, latest: { time: number, value: Value } }} Channel
 * @typedef {{ from: number, to: number, readings: number, anchored: boolean, cells: Map<Channel, Cell> }} Point
 * @typedef {{ time: string, values: Record<string, Value>, units: Record<string, string> }} Reading
 * @typedef {object} Page What `getseries` gives.
 * @property {{ from: string, to: string, readings: number, anchored: boolean }[]} points
 * @property {{ name: string, unit: string, min: Value[], max: Value[], failed: number[], latest: { time: string, value: Value } }[]} channels
 * @property {string[]} omitted
 * @property {string | null} next
 */

/** @param {Value} value */
const drawn = value => typeof value === "number" || typeof value === "boolean" ? Number(value) : null;

export class Series {
  /** In the order of time. @type {Point[]} */
  points = [];

  /** @type {Channel[]} */
  channels = [];

  /** The names of the channels for which there was no room. @type {Set<string>} */
  omitted = new Set();

  isLoaded = false;

  /** The readings that came during a load, which may or may not have them. @type {Reading[] | null} */
  #meanwhile = null;

  /** @param {{ stream: string, device?: string, channels?: string[] }} query @param {number} step */
  constructor(query, step) {
    this.query = query;
    this.step = step;
  }

  /** The start of the step that a time is in. @param {number} time */
  floor(time) {
    return Math.floor(time / this.step) * this.step;
  }

  /** Replaces all points from a time on. @param {number} from @param {number} to @param {AbortSignal} signal @param {(reached: number) => void} progress */
  async load(from, to, signal, progress) {
    this.#meanwhile = [];
    try {
      for (let at = from; at <= to;) {
        /** @type {Page} */
        const page = await call("getseries", { ...this.query, from: iso(at), to: iso(to), step: `${this.step}ms` }, signal);
        const next = page.next === null ? Infinity : Date.parse(page.next);
        this.points = [...this.points.filter(point => point.to < at), ...this.#read(page), ...this.points.filter(point => point.from >= next)];
        at = next;
        progress(at);
      }
      this.isLoaded = true;
    } finally {
      const late = this.#meanwhile, newest = this.points.at(-1)?.to ?? -Infinity;
      this.#meanwhile = null;
      late.filter(reading => Date.parse(reading.time) > newest).forEach(reading => this.add(reading));
    }
  }

  /** @param {Reading} reading */
  add(reading) {
    if (this.#meanwhile) {
      this.#meanwhile.push(reading);
      return;
    }

    const time = Date.parse(reading.time), start = this.floor(time);
    const before = this.points.findLastIndex(point => point.from < start + this.step);
    let point = this.points[before];
    if (before < 0 || point.from < start) {
      point = { from: time, to: time, readings: 0, anchored: false, cells: new Map() };
      this.points.splice(before + 1, 0, point);
    }

    Object.assign(point, { from: Math.min(point.from, time), to: Math.max(point.to, time), readings: point.readings + 1, anchored: false });
    for (const [name, value] of Object.entries(reading.values)) {
      const channel = this.#note(name, Object.hasOwn(reading.units, name) ? reading.units[name] : "", time, value);
      if (channel) {
        const { min, max, failed } = point.cells.get(channel) ?? { min: null, max: null, failed: 0 }, number = drawn(value);
        point.cells.set(channel, number === null
          ? { min, max, failed: failed + Number(value === null) }
          : { min: Math.min(min ?? number, number), max: Math.max(max ?? number, number), failed });
      }
    }
  }

  /** @param {number} time */
  forgetBefore(time) {
    this.points = this.points.filter(point => point.to >= time);
  }

  /** @param {Page} page @returns {Point[]} */
  #read(page) {
    const points = page.points.map(point => ({ ...point, from: Date.parse(point.from), to: Date.parse(point.to), cells: new Map() }));
    for (const { name, unit, min, max, failed, latest } of page.channels) {
      const channel = this.#note(name, unit, Date.parse(latest.time), latest.value);
      points.forEach((point, i) => point.cells.set(channel, { min: drawn(min[i]), max: drawn(max[i]), failed: failed[i] }));
    }

    page.omitted.forEach(name => this.omitted.add(name));
    return points;
  }

  /** Gives a value's channel, if there is room for it. @param {string} name @param {string} unit @param {number} time @param {Value} value */
  #note(name, unit, time, value) {
    let channel = this.channels.find(known => known.name === name && known.unit === unit);
    if (!channel && this.channels.length < maxChannels && (this.query.channels?.includes(name) ?? true)) {
      this.channels.push(channel = { name, unit, isSwitch: false, latest: { time, value } });
    }

    if (!channel) {
      this.omitted.add(name);
    } else if (time >= channel.latest.time) {
      Object.assign(channel, { isSwitch: value === null ? channel.isSwitch : typeof value === "boolean", latest: { time, value } });
    }

    return channel;
  }
}
