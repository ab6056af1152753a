// Shows the open alarms and the watched streams, and asks for acknowledgements and notes.
import { call } from "./api.js";
import { byId, html, input, show } from "./dom.js";
import { link } from "./place.js";
import { ago, cause, digits, minute, moment } from "./words.js";

/**
 * @import { Status } from "./overview.js"
 * @typedef {{ id: string, stream: string, rule: string, state: string, cause: string, from: string, to: string | null, time: string, note: string | null }} Alarm
 * @typedef {{ time: string, text: string }} Note
 * @typedef {Record<"name" | "unit" | "rule", string> & Record<"lowest" | "highest" | "value" | "time" | "least" | "greatest", string | null> & { onEachValue: boolean }} WatchedChannel
 * @typedef {{ stream: string, title: string, state: "alarm" | "outside" | "unknown" | "ok", channels: WatchedChannel[] }} Watched
 * @typedef {{ limits: WatchedChannel[], alarms: Alarm[], notes: Note[] }} Trail
 */

/** The worst first. */
const states = { alarm: "Alarm", outside: "Out of range", unknown: "No current value", ok: "Within limits" };

/** Asks for a text, and sends it with a call. @param {string} question @param {string} method @param {(text?: string) => object} paramsOf */
export function ask(question, method, paramsOf) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("asking"));
  show(byId("question"), question);
  show(byId("not-taken"));
  input("said").value = "";
  byId("cancel").onclick = () => dialog.close();
  byId("answer").onsubmit = async event => {
    event.preventDefault();
    try {
      await call(method, paramsOf(input("said").value.trim() || undefined), AbortSignal.timeout(minute));
      dialog.close();
    } catch (error) {
      show(byId("not-taken"), cause(error));
    }
  };
  dialog.showModal();
}

/** @param {Alarm} alarm @param {boolean} mayAcknowledge */
function alarmItem({ id, state, cause: what, from, time, note }, mayAcknowledge) {
  const button = html("button", { class: "primary", "data-id": id }, "Acknowledge");
  button.onclick = () => ask(what, "ackalarm", said => ({ id, note: said }));
  const next = state !== "raised" ? html("p", { class: "soft" }, `Acknowledged at ${moment(Date.parse(time))}${note ? `: ${note}` : "."}`)
    : mayAcknowledge ? button
    : html("p", { class: "soft" }, "See to it. Then, on the device: ", html("code", {}, `edgenode ack ${id} --note "what was done"`));
  return html("li", {}, html("p", {}, html("strong", {}, what), ` Since ${moment(Date.parse(from))}.`), next);
}

/** @param {WatchedChannel} channel @param {WatchedChannel[]} all @param {number} now */
function channelLines({ name, unit, value, time, least, greatest }, all, now) {
  return html("div", {},
    html("p", { class: "reading" }, value === null ? "No value" : `${digits(Number(value))} ${unit}`, html("small", { class: "soft" }, ` ${name}${time ? `, ${ago(time, now)}` : ""}`)),
    html("p", {}, least === null ? "No reading today" : `Today: lowest ${digits(Number(least))}, highest ${digits(Number(greatest))} ${unit}`),
    ...all.filter(other => other.name === name).map(({ rule }) => html("p", { class: "soft" }, `Limit: ${rule}`)));
}

/** @param {Watched} watched @param {number} now */
function watchedCard({ stream, title, state, channels }, now) {
  return html("a", { class: "card", href: link({ stream }), "data-state": state },
    html("h2", {}, html("bdi", {}, title), html("span", { class: "pill" }, states[state])),
    ...channels.filter((channel, i) => channels.findIndex(other => other.name === channel.name) === i).map(channel => channelLines(channel, channels, now)));
}

/** @param {Status} status @param {number} now */
export function showAlarms({ alarms, watched = [], web }, now) {
  const order = Object.keys(states);
  show(byId("alarms"), ...alarms.map(alarm => alarmItem(alarm, web.acknowledge)));
  show(byId("watched"), ...watched.toSorted((one, other) => order.indexOf(one.state) - order.indexOf(other.state)).map(stream => watchedCard(stream, now)));
}

/** A stream's limits, latest alarms and latest notes. @param {Status} status @param {string} stream @returns {Promise<Trail>} */
export async function loadTrail({ watched = [] }, stream) {
  const [{ alarms }, { notes }] = await Promise.all(["getalarms", "getnotes"].map(method => call(method, { stream }, AbortSignal.timeout(minute))));
  return { limits: watched.find(one => one.stream === stream)?.channels ?? [], alarms, notes };
}

/** Lists the alarms and notes of a range, newest first. @param {Trail} trail @param {import("./chart.js").Span} span */
export function showTrail({ alarms, notes }, span) {
  const entries = [
    ...alarms.map(({ from, to, cause: what, note }) => ({
      kind: "alarm", from: Date.parse(from), to: to ? Date.parse(to) : Infinity, text: `${what}${to ? ` Over at ${moment(Date.parse(to))}.` : ""}${note ? ` Note: ${note}` : ""}`,
    })),
    ...notes.map(({ time, text }) => ({ kind: "note", from: Date.parse(time), to: Date.parse(time), text })),
  ];
  show(byId("trail"), ...entries.filter(({ from, to }) => from <= span.to && to >= span.from).sort((one, other) => other.from - one.from)
    .map(({ kind, from, text }) => html("li", {}, html("span", { class: `key soft ${kind}` }, `${moment(from)} `), html("bdi", {}, text))));
}
