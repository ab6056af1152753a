// The choice of stream and range, and the download of their proof and report.
import { ask, loadTrail } from "./alarms.js";
import { fetchProof, fetchReport } from "./api.js";
import { byId, html, input, show } from "./dom.js";
import { link, place } from "./place.js";
import { View } from "./view.js";
import { ago, cause, count, day, hour, iso, local, minute, second, year } from "./words.js";

/** @import { Span } from "./chart.js" */
/** @import { Status, Stream } from "./overview.js" */

/** Each has its name in the page's address, its label, and its length back from now. @type {[string, string, number][]} */
const ranges = [["10m", "10 min", 10 * minute], ["1h", "Hour", hour], ["1d", "Day", day], ["7d", "Week", 7 * day], ["30d", "Month", 30 * day], ["1y", "Year", year]];

/** A range that suits a stream until the operator chooses one. @param {Stream} stream @param {number} now */
function usualRange({ from, newest: to }, now) {
  return now - Date.parse(to) > day || Date.parse(to) > now + minute ? "all" : ranges.find(([, , length]) => now - Date.parse(from) < length || length === day)?.[0] ?? "all";
}

/** Where a whole stream ends. A reading that is dated ahead counts only while it is the newest. @param {Stream} stream @param {number} now */
function usualEnd({ to, newest }, now) {
  return Date.parse(to) > now + minute ? newest : to;
}

/** @param {Blob} file @param {string} name */
function save(file, name) {
  const href = URL.createObjectURL(file);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), minute);
}

/** @param {Record<string, string>} query @param {string} name */
async function saveReport(query, name) {
  save(await fetchReport(query), name);
  show(byId("notice"), `Open ${name} to read or print the report. Hand over the file itself: the proof is inside.`);
}

export class Readings {
  /** @type {View | null} */
  #view = null;

  /** @type {Stream | undefined} */
  #stream;

  /** What the view was made for. */
  #shown = "";

  #range = "";

  /** Whether a verifier knows the network without being given its file. */
  #isPublic = false;

  /** @param {() => number} now The node's time. @param {() => void} changed Asks for a new status. */
  constructor(now, changed) {
    this.now = now;
    this.changed = changed;
    byId("download").onclick = () => this.#download("download", "proof", (query, name) => this.#saveProof(query, name));
    byId("report").onclick = () => this.#download("report", "html", saveReport);
    byId("add-note").onclick = () => ask(`A note on ${this.#stream?.name}`, "addnote", text => ({ stream: this.#stream?.name, text }));
    byId("between").onsubmit = event => {
      event.preventDefault();
      const [from, to] = ["from", "to"].map(id => Date.parse(input(id).value));
      this.#zoom({ from: Math.min(from, to), to: Math.max(from, to) });
    };
    new ResizeObserver(() => this.#view?.drawSoon()).observe(byId("view"));
  }

  /** Closes the socket. The next {@link show} begins anew. */
  close() {
    this.#view?.close();
    [this.#view, this.#shown] = [null, ""];
  }

  /** @param {Status} status @param {Stream[]} streams */
  show(status, streams) {
    const here = place(), before = this.#stream;
    const stream = streams.find(({ name }) => name === (here.stream ?? before?.name)) ?? streams.at(0);
    this.#stream = stream;
    this.#isPublic = ["mainnet", "testnet"].includes(status.network?.name ?? "");
    const faulty = (here.device ? [] : status.sensors ?? []).filter(sensor => sensor.fault).map(sensor => sensor.stream);
    byId("copy").hidden = !here.device;
    show(byId("copied"), here.device ?? "");
    show(byId("streams"), ...streams.map(({ name, to }) => html("a", { href: link({ ...here, stream: name }), "aria-current": name === stream?.name ? "true" : null },
      html("bdi", {}, name), faulty.includes(name) ? html("small", { class: "warn" }, "sensor fault") : html("small", { class: "soft" }, ago(to, this.now())))));
    for (const id of ["toolbar", "legend"]) byId(id).hidden = !stream;
    if (!stream) {
      this.close();
      byId("charts").replaceChildren();
      show(byId("empty"), "No readings yet. Add a [[source]] to edgenode.toml, or record a file with 'edgenode import'.");
      byId("empty").hidden = false;
      return;
    }

    const wanted = `${location.hash} ${stream.name}`;
    if (wanted !== this.#shown || this.#view?.isOutgrown) {
      const isBetween = Date.parse(here.from ?? "") < Date.parse(here.to ?? "");
      this.#range = isBetween ? "between" : here.range === "all" || ranges.some(([name]) => name === here.range) ? here.range ?? "" : usualRange(stream, this.now());
      this.#open(status, stream.name);
      this.#shown = wanted;
    } else {
      this.#view?.tick(stream.readings !== before?.readings);
    }

    // If the trail cannot be had, the next status says why.
    const view = this.#view;
    if (!here.device) loadTrail(status, stream.name).then(trail => view?.mark(trail), () => {});
    byId("add-note").hidden = !status.web.acknowledge || Boolean(here.device);

    const { from, to } = this.#span(), base = { device: here.device, stream: stream.name };
    show(byId("ranges"), ...[...ranges, ["all", "All"], ["between", "Dates…"]].map(([range, label]) => html("a", {
      href: range !== "between" ? link({ ...base, range }) : link({ ...base, from: iso(Math.floor(from / minute) * minute), to: iso(Math.ceil(to / minute) * minute) }),
      "aria-current": range === this.#range ? "true" : null,
    }, label)));
    Object.assign(byId("download"), { disabled: !status.network, title: status.network ? "One file with which anyone can check the anchored readings of this range" : "A proof needs a network" });
  }

  /** @returns {Span} */
  #span() {
    const { from = "", to = "" } = this.#range === "between" ? place() : this.#stream ? { from: this.#stream.from, to: usualEnd(this.#stream, this.now()) } : {};
    const length = ranges.find(([name]) => name === this.#range)?.[2];
    return length ? { from: this.now() - length, to: this.now() } : { from: Date.parse(from), to: Math.max(Date.parse(to) + Number(this.#range === "all"), Date.parse(from) + second) };
  }

  /** @param {Status} status @param {string} stream @param {string[]} [channels] */
  #open(status, stream, channels) {
    const { device } = place(), isBetween = this.#range === "between", fixed = this.#span();
    this.#view?.close();
    show(byId("notice"));
    byId("between").hidden = !isBetween;
    [input("from").value, input("to").value] = [local(fixed.from), local(fixed.to)];
    this.#view = new View({
      stream, device, channels, address: device ?? status.device, anchors: status.network !== null, moves: !isBetween,
      span: () => isBetween ? fixed : this.#span(),
      zoom: span => this.#zoom(span),
      choose: chosen => this.#open(status, stream, chosen),
      changed: this.changed,
    });
  }

  /** @param {Span} span */
  #zoom({ from, to }) {
    location.hash = link({ device: place().device, stream: this.#stream?.name, from: iso(Math.floor(from / second) * second), to: iso(Math.ceil(Math.max(to, from + 1) / second) * second) });
  }

  /** @param {Record<string, string>} query @param {string} name */
  async #saveProof(query, name) {
    const { file, readings, leftOut } = await fetchProof(query);
    save(file, name);
    const rest = leftOut > 0 ? ` ${count(leftOut, "reading is", "readings are")} not anchored yet and left out.` : "";
    show(byId("notice"), `The proof holds ${count(readings, "reading")}.${rest} Check it with `, html("code", {}, `edgenode verify ${name}${this.#isPublic ? "" : " --network FILE"}`), ".");
  }

  /** @param {string} id The button's. @param {string} extension @param {(query: Record<string, string>, name: string) => Promise<void>} fetchAndSave */
  async #download(id, extension, fetchAndSave) {
    const button = byId(id);
    if (!this.#view || button.ariaBusy) return;
    const { span, subject: { stream, address } } = this.#view;
    const name = `${stream.replace(/[^\p{L}\p{N}]+/gu, "-")}-${local(span.from).slice(0, 10)}.${extension}`;
    button.ariaBusy = "true";
    show(byId("notice"), "Writing the file…");
    try {
      await fetchAndSave({ stream, device: address, from: iso(span.from), to: iso(Math.ceil(span.to)) }, name);
    } catch (error) {
      show(byId("notice"), html("span", { class: "bad" }, cause(error)));
    } finally {
      button.ariaBusy = null;
    }
  }
}
