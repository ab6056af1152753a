// One channel as a chart. Each point is drawn from its least value to its greatest, so that thinning hides no peak.
import { timeTicks, valueTicks } from "./axes.js";
import { html, show, svg } from "./dom.js";
import { digits, moment } from "./words.js";

/**
 * @import { Trail } from "./alarms.js"
 * @import { Channel, Point, Series, Value } from "./series.js"
 * @typedef {{ from: number, to: number }} Span
 * @typedef {{ time: number, min: number, max: number, point: Point }} Mark
 */

const top = 10, below = 24, pixelsPerLetter = 6.8, pixelsPerTimeTick = 72, leastDragPixels = 8, mostDots = 40;

/** The line is broken where readings are this many times further apart than they usually are. */
const gapFactor = 8;

/** Cuts a list wherever two neighbours do not belong together. @template T @param {T[]} items @param {(before: T, after: T) => boolean} joins */
function runsOf(items, joins) {
  /** @type {T[][]} */
  const runs = [];
  items.forEach((item, i) => i > 0 && joins(items[i - 1], item) ? runs[runs.length - 1].push(item) : runs.push([item]));
  return runs;
}

export class Chart {
  #value = html("span", { class: "value" });
  #extremes = html("small", { class: "soft" });
  #when = html("small", { class: "soft" });
  #drawing = svg("g");
  #cursor = svg("rect", { class: "cursor", y: top });
  #plot = svg("svg", { role: "img" }, this.#drawing, this.#cursor);
  #span = { from: 0, to: 1 };
  #left = 0;
  #width = 1;

  /** @type {Mark[]} */
  #marks = [];

  /** Where the mouse went down. @type {number | null} */
  #dragged = null;

  /** @param {Channel} channel @param {(time: number | null) => void} point @param {(span: Span) => void} zoom */
  constructor(channel, point, zoom) {
    this.channel = channel;
    this.element = html("figure", {}, html("figcaption", {}, html("h3", { title: channel.name }, channel.name), this.#value, this.#extremes, this.#when), this.#plot);
    this.#plot.onpointermove = event => point(this.#timeAt(event));
    this.#plot.onpointerdown = event => {
      this.#dragged = event.pointerType === "mouse" && event.button === 0 ? this.#timeAt(event) : null;
      this.#plot.setPointerCapture(event.pointerId);
      point(this.#timeAt(event));
    };
    this.#plot.onpointerup = event => {
      const [one, other] = [this.#dragged, this.#timeAt(event)];
      this.#dragged = null;
      if (one !== null && Math.abs(this.#x(one) - this.#x(other)) >= leastDragPixels) zoom({ from: Math.min(one, other), to: Math.max(one, other) });
    };
    this.#plot.onpointerleave = () => point(null);
  }

  /** @param {Series} series @param {Span} span @param {Trail} trail */
  draw({ points, step }, span, trail) {
    this.#span = span;
    this.#marks = points.flatMap(point => {
      const { min = null, max = null } = point.cells.get(this.channel) ?? {};
      return min === null || max === null ? [] : [{ time: (point.from + point.to) / 2, min, max, point }];
    });
    const failures = points.filter(point => point.cells.get(this.channel)?.failed);
    const marks = this.#marks;
    const min = Math.min(...marks.map(mark => mark.min)), max = Math.max(...marks.map(mark => mark.max));
    this.element.classList.toggle("text", marks.length + failures.length === 0);
    const extremes = marks.length === 0 ? "" : min === max ? `Always ${this.#words(min)}` : this.channel.isSwitch ? "Off and on" : `${digits(min)} to ${digits(max)}`;
    show(this.#extremes, extremes);
    this.#plot.setAttribute("aria-label", `${this.channel.name} over time. ${extremes}`);

    const limits = marks.length === 0 || this.channel.isSwitch ? [] : trail.limits.filter(({ name, onEachValue }) => name === this.channel.name && onEachValue)
      .flatMap(({ lowest, highest }) => [lowest, highest]).filter(bound => bound !== null).map(Number);
    const levels = marks.length === 0 ? [] : this.channel.isSwitch ? [{ at: 0, label: "off" }, { at: 1, label: "on" }] : valueTicks(Math.min(min, ...limits), Math.max(max, ...limits));
    const bottom = this.#plot.clientHeight - below;
    const low = levels[0]?.at, high = levels[levels.length - 1]?.at;
    this.#left = 8 + pixelsPerLetter * Math.max(4, ...levels.map(level => level.label.length));
    this.#width = Math.max(1, this.#plot.clientWidth - this.#left - 4);
    this.#cursor.setAttribute("height", String(Math.max(0, bottom - top)));
    /** @param {number} value */
    const y = value => (bottom - 8 - (value - low) / (high - low) * (bottom - 8 - top)).toFixed(1);
    const times = timeTicks(span.from, span.to, this.#width / pixelsPerTimeTick).filter(({ at }) => this.#x(at) < this.#left + this.#width - 22);
    this.#drawing.replaceChildren(
      ...this.#anchoredParts(points, bottom),
      svg("path", { class: "grid", d: [...levels.map(({ at }) => `M${this.#left} ${y(at)}h${this.#width}`), ...times.map(({ at }) => `M${this.#x(at)} ${bottom}v5`)].join("") }),
      ...levels.map(({ at, label }) => svg("text", { x: this.#left - 7, y: y(at), dy: 4, "text-anchor": "end" }, label)),
      ...times.map(({ at, label }) => svg("text", { x: this.#x(at), y: bottom + 18, "text-anchor": "middle" }, label)),
      ...this.#alarmsAndNotes(trail, bottom),
      ...limits.map(bound => svg("path", { class: "limit", d: `M${this.#left} ${y(bound)}h${this.#width}` })),
      ...this.#lines(step, y),
      ...failures.length === 0 ? [] : [svg("path", { class: "failed", d: failures.map(point => `M${this.#x(point.from)} ${bottom}v-12`).join("") })]);
  }

  /** Shows the value nearest to a time, or with null the latest. @param {number | null} time */
  pointAt(time) {
    const mark = time === null ? undefined : this.#marks.toSorted((one, other) => Math.abs(one.time - time) - Math.abs(other.time - time)).at(0);
    const { latest, unit } = this.channel, hasFailed = !mark && latest.value === null;
    const value = !mark ? this.#words(latest.value) : mark.min === mark.max ? this.#words(mark.min) : `${this.#words(mark.min)} to ${this.#words(mark.max)}`;
    show(this.#value, html("bdi", { class: hasFailed ? "bad" : null, title: mark ? null : String(latest.value) }, value), html("small", { class: "soft" }, unit && !hasFailed ? ` ${unit}` : ""));
    show(this.#when, mark ? `${moment(mark.point.from)}, ${mark.point.anchored ? "anchored" : "not anchored"}` : moment(latest.time));

    const [one, other] = time !== null && this.#dragged !== null ? [this.#dragged, time] : [mark?.time ?? 0, mark?.time ?? 0];
    this.#cursor.setAttribute("x", String(this.#x(Math.min(one, other)) - 1));
    this.#cursor.setAttribute("width", String(mark ? Math.abs(this.#x(one) - this.#x(other)) + 2 : 0));
  }

  /** @param {Value} value */
  #words(value) {
    return value === null ? "Failed" : this.channel.isSwitch ? (value ? "on" : "off") : typeof value === "number" ? digits(value) : String(value);
  }

  /** @param {number} time */
  #x(time) {
    const { from, to } = this.#span;
    return Math.round((this.#left + Math.min(1, Math.max(0, (time - from) / (to - from))) * this.#width) * 10) / 10;
  }

  /** @param {PointerEvent} event */
  #timeAt(event) {
    const { from, to } = this.#span;
    return from + Math.min(1, Math.max(0, (event.clientX - this.#plot.getBoundingClientRect().left - this.#left) / this.#width)) * (to - from);
  }

  /** An alarm of another channel's rule is left out. @param {Trail} trail @param {number} bottom */
  #alarmsAndNotes({ limits, alarms, notes }, bottom) {
    const { from, to } = this.#span, height = Math.max(0, bottom - top);
    const stretches = alarms.filter(alarm => !limits.some(({ name, rule }) => rule === alarm.rule && name !== this.channel.name))
      .map(alarm => [Date.parse(alarm.from), alarm.to ? Date.parse(alarm.to) : to]).filter(([start, end]) => start <= to && end >= from);
    return [
      ...stretches.map(([start, end]) => svg("rect", { class: "alarm", x: this.#x(start), width: Math.max(2, this.#x(end) - this.#x(start)), y: top, height })),
      ...notes.map(note => Date.parse(note.time)).filter(time => time >= from && time <= to).map(time => svg("path", { class: "note", d: `M${this.#x(time)} ${top}v${height}` })),
    ];
  }

  /** @param {Point[]} points @param {number} bottom */
  #anchoredParts(points, bottom) {
    return runsOf(points, (before, after) => before.anchored === after.anchored).filter(run => run[0].anchored).flatMap(run => {
      const x = this.#x(run[0].from), width = Math.max(2, this.#x(run[run.length - 1].to) - x);
      return [svg("rect", { class: "tint", x, width, y: top, height: Math.max(0, bottom - top) }), svg("rect", { class: "strip", x, width, y: bottom - 3, height: 3 })];
    });
  }

  /** @param {number} step @param {(value: number) => string} y */
  #lines(step, y) {
    const marks = this.#marks;
    const apart = marks.slice(1).map((mark, i) => mark.point.from - marks[i].point.to).sort((one, other) => one - other);
    const gap = Math.max(step, gapFactor * apart[apart.length >> 1]);
    const isDense = marks.filter(mark => mark.min < mark.max).length > this.#width / 4;

    /** A switch keeps its state until the next reading. @param {Mark[]} part @param {"min" | "max"} edge */
    const corners = (part, edge) => part.flatMap((mark, i) =>
      (this.channel.isSwitch && i > 0 ? [part[i - 1], mark] : [mark]).map(held => `${this.#x(mark.time)} ${y(held[edge])}`));
    return runsOf(marks, (before, after) => after.point.from - before.point.to <= gap).flatMap(unbroken =>
      runsOf(unbroken, (before, after) => before.point.anchored === after.point.anchored).map((part, i, parts) => {
        const joined = [...parts[i - 1]?.slice(-1) ?? [], ...part];
        return svg("g", { class: part[0].point.anchored ? "anchored" : "waiting" },
          svg("path", { class: isDense ? "band dense" : "band", d: `M${[...corners(joined, "max"), ...corners(joined, "min").reverse()].join("L")}Z` }),
          ...marks.length > mostDots && unbroken.length > 1 ? [] : [svg("path", { class: "dots", d: part.map(mark => `M${this.#x(mark.time)} ${y(mark.min)}V${y(mark.max)}`).join("") })]);
      }));
  }
}
