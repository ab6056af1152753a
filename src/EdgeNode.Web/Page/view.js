// One stream over one range: loads it, keeps it live, and draws its charts.
import { showTrail } from "./alarms.js";
import { subscribe } from "./api.js";
import { Chart } from "./chart.js";
import { byId, html, show } from "./dom.js";
import { Series, maxChannels } from "./series.js";
import { cause, count, minute, second } from "./words.js";

/** @import { Span } from "./chart.js" */

const pointsWanted = 480;
const drawEveryMillis = 250;

/** How far a sender's clock may be ahead for its readings to show in a range that ends now. */
const mostAhead = 5 * minute;

/**
 * @typedef {object} Subject
 * @property {string} stream
 * @property {string} [device] The address of another device, whose copy is shown.
 * @property {string} address The address of the device that recorded it.
 * @property {boolean} anchors Whether the node has a network.
 * @property {string[]} [channels]
 * @property {() => Span} span
 * @property {boolean} moves Whether the range grows with new readings.
 * @property {(span: Span) => void} zoom
 * @property {(channels: string[]) => void} choose
 * @property {() => void} changed Called when the status is known to be out of date.
 */

export class View {
  #closed = new AbortController();
  #isLoading = false;
  #isDrawDue = false;

  /** The time from which what is shown may be out of date. */
  #staleFrom = -Infinity;

  /** Whether the tail may be out of date: the points that are not anchored, or else the last one. */
  #isTailStale = false;

  /** @type {Chart[]} */
  #charts = [];

  /** @type {import("./alarms.js").Trail} */
  #trail = { limits: [], alarms: [], notes: [] };

  /** @type {number | null} */
  #pointed = null;

  /** @type {WebSocket | null} */
  #socket = null;

  /** @param {Subject} subject */
  constructor(subject) {
    const { stream, device, channels } = subject;
    this.subject = subject;
    this.series = new Series({ stream, device, channels }, this.#stepWanted());
    byId("charts").replaceChildren();
    byId("empty").hidden = true;
    byId("channels").hidden = !channels;
    this.#listen();
    void this.#load();
  }

  /** Whether the range has grown so much that it should be thinned anew. */
  get isOutgrown() {
    return this.#stepWanted() > 2 * this.series.step;
  }

  /** The range that is drawn. */
  get span() {
    const { from, to } = this.subject.span();
    return { from, to: Math.max(to, this.series.points.at(-1)?.to ?? to) };
  }

  close() {
    this.#closed.abort();
    this.#socket?.close();
  }

  /** Called with each status. @param {boolean} hasGrown Whether the stream has more readings than at the last. */
  tick(hasGrown) {
    if (this.#socket?.readyState !== WebSocket.OPEN || this.subject.device) {
      this.#isTailStale ||= hasGrown;
      this.#listen();
    }

    void this.#load();
    this.drawSoon();
  }

  /** @param {import("./alarms.js").Trail} trail */
  mark(trail) {
    this.#trail = trail;
    this.drawSoon();
  }

  drawSoon() {
    if (!this.#isDrawDue) {
      this.#isDrawDue = true;
      setTimeout(() => this.#draw(), drawEveryMillis);
    }
  }

  #stepWanted() {
    const { from, to } = this.subject.span();
    return Math.ceil((to - from) / pointsWanted);
  }

  /** The time from which to load again, which is then no longer held to be out of date. */
  #takeStale() {
    const { points } = this.series;
    const tail = (this.subject.anchors ? points.find(point => !point.anchored) : undefined) ?? points.at(-1);
    const from = Math.min(this.#staleFrom, this.#isTailStale ? tail?.from ?? -Infinity : Infinity);
    [this.#staleFrom, this.#isTailStale] = [Infinity, false];
    return from;
  }

  /** The range in which readings are taken. */
  #reach() {
    const { from, to } = this.subject.span();
    return { from: Math.floor(from), to: Math.ceil(to) + (this.subject.moves ? mostAhead : 0) };
  }

  #listen() {
    const { stream, device, address } = this.subject;
    if ((this.#socket?.readyState ?? WebSocket.CLOSED) === WebSocket.CLOSED) {
      /** @type {[string, object][]} */
      const own = device ? [] : [["reading_added", { stream }], ["batch_sealed", { stream }]];
      this.#socket = subscribe([...own, ["anchor_confirmed", { device: address }]], (event, payload) => this.#hear(event, payload));
    }
  }

  /** @param {string} event @param {any} payload */
  #hear(event, payload) {
    const { from, to } = this.#reach();
    if (event === "reading_added") {
      if (Date.parse(payload.time) >= from && Date.parse(payload.time) <= to) this.series.add(payload);
      this.drawSoon();
      return;
    }

    if (event === "batch_sealed") this.#staleFrom = Math.min(this.#staleFrom, Date.parse(payload.from));
    else this.#isTailStale = true;
    if (event === "anchor_confirmed") this.subject.changed();
    void this.#load();
  }

  async #load() {
    if (this.#isLoading) return;
    const { signal } = this.#closed, progress = /** @type {HTMLProgressElement} */ (byId("progress"));
    this.#isLoading = true;
    for (let stale = this.#takeStale(); stale <= this.#reach().to && !signal.aborted; stale = this.#takeStale()) {
      const reach = this.#reach(), from = Math.max(reach.from, this.series.floor(stale));
      try {
        await this.series.load(from, reach.to, signal, reached => {
          Object.assign(progress, { hidden: reached > reach.to, value: Math.min(1, (reached - from) / (reach.to - from)) });
          this.#draw();
        });
        this.#draw();
        await new Promise(resolve => setTimeout(resolve, second));
      } catch (error) {
        this.#staleFrom = Math.min(this.#staleFrom, from);
        if (!signal.aborted && !(error instanceof TypeError)) show(byId("notice"), cause(error));
        progress.hidden = true;
        break;
      }
    }

    this.#isLoading = false;
  }

  #draw() {
    this.#isDrawDue = false;
    if (this.#closed.signal.aborted) return;
    const { series, span } = this;
    series.forgetBefore(span.from);
    for (const channel of series.channels.slice(this.#charts.length)) {
      this.#charts.push(new Chart(channel, time => this.#pointAt(time), this.subject.zoom));
      byId("charts").append(this.#charts[this.#charts.length - 1].element);
    }

    const drawable = this.#charts.filter(chart => typeof chart.channel.latest.value !== "string");
    this.#charts.forEach(chart => chart.element.classList.toggle("wide", drawable.length % 2 === 1 && chart === drawable[0]));
    this.#charts.forEach(chart => chart.draw(series, span, this.#trail));
    showTrail(this.#trail, span);
    this.#pointAt(this.#pointed);

    const readings = series.points.reduce((sum, point) => sum + point.readings, 0);
    show(byId("count"), `${count(readings, "reading")}${readings > series.points.length ? ", thinned with every peak kept" : ""}`);
    show(byId("empty"), "There are no readings in this range.");
    byId("empty").hidden = series.channels.length > 0 || !series.isLoaded;
    if (series.omitted.size > 0 && !this.subject.channels) this.#offerChannels([...new Set([...series.channels.map(channel => channel.name), ...series.omitted])]);
  }

  /** @param {number | null} time */
  #pointAt(time) {
    this.#pointed = time;
    this.#charts.forEach(chart => chart.pointAt(time));
  }

  /** @param {string[]} names */
  #offerChannels(names) {
    const select = /** @type {HTMLSelectElement} */ (byId("channels"));
    const groups = Array.from({ length: Math.ceil(names.length / maxChannels) }, (_, i) => names.slice(i * maxChannels, (i + 1) * maxChannels));
    show(select, ...groups.map(group => html("option", {}, `Channels ${group[0]} to ${group[group.length - 1]}`)));
    select.onchange = () => this.subject.choose(groups[select.selectedIndex]);
    select.hidden = false;
  }
}
