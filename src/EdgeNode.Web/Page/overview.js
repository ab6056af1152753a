// Shows a status: whether all is well, the main figures, a gateway's devices and the details.
import { showAlarms } from "./alarms.js";
import { byId, html, show } from "./dom.js";
import { link } from "./place.js";
import { ago, count, length, minute, size, whole } from "./words.js";

const mostClockOff = 2 * minute;

/**
 * @typedef {{ name: string, readings: number, unsealedReadings: number, from: string, to: string, newest: string }} Stream
 * @typedef {{ address: string, batches: number, unanchored: number, lastHeard: string | null, forked: boolean }} Device
 * @typedef {{ what: string, remedy: string }} Problem
 * @typedef {[label: string, figure: string, note: string, isAmiss?: boolean]} Tile
 * @typedef {object} Status Those members are optional that need the store or a network.
 * @property {string} device
 * @property {string} version
 * @property {boolean} paused
 * @property {{ name: string } | null} network
 * @property {{ time: string, synced: boolean }} clock
 * @property {import("./alarms.js").Alarm[]} alarms
 * @property {import("./alarms.js").Watched[]} [watched]
 * @property {{ acknowledge: boolean }} web
 * @property {Problem[]} problems
 * @property {{ label: string, text: string }[]} lines
 * @property {Stream[]} [streams]
 * @property {{ stream: string, fault: unknown }[]} [sensors]
 * @property {number} [backlog]
 * @property {{ block: number, time: string } | null} [lastAnchor]
 * @property {{ bytes: number, freeBytes: number }} [store]
 * @property {{ index: number }} [tip]
 * @property {{ address: string, connected: boolean, problem: string | null }[]} [peers]
 * @property {{ anchors: number, spentGas: number, daysLeft: number | null }} [fees]
 * @property {{ online: boolean }} [via]
 * @property {{ allowed: number, waiting: number, devices: Device[] }} [gateway]
 */

/** @param {"well" | "attention" | "down"} state @param {string} headline @param {string} summary @param {Problem[]} problems */
function showVerdict(state, headline, summary, problems) {
  byId("verdict").dataset.state = state;
  document.title = state === "well" ? "EdgeNode" : `${headline} · EdgeNode`;
  show(byId("headline"), headline);
  show(byId("summary"), summary);
  show(byId("problems"), ...problems.map(({ what, remedy }) => html("li", {}, html("p", {}, what), html("p", { class: "soft" }, remedy))));
}

/** @param {Status} status */
function summaryOf({ streams = [], network }) {
  const held = streams.length === 0 ? "Nothing is recorded yet." : `${count(streams.reduce((sum, stream) => sum + stream.readings, 0), "reading")} in ${count(streams.length, "stream")}.`;
  return network ? held : `${held} No network is configured, so readings are signed but not anchored.`;
}

/** @param {Status} status @param {number} now @returns {Tile} */
function clockTile({ clock }, now) {
  const off = Math.abs(now - Date.now());
  const note = off >= mostClockOff ? `${length(off)} ${now > Date.now() ? "ahead of" : "behind"} yours` : clock.synced ? "It agrees with yours" : "Turn on NTP";
  return ["Clock", clock.synced ? "Synced" : "Not synced", note, !clock.synced || off >= mostClockOff];
}

/** @param {Status} status @returns {Tile} */
function peersTile({ peers = [], tip, via }) {
  if (via) return ["Gateway", via.online ? "Online" : "Offline", "It anchors for this device", !via.online];
  const well = peers.filter(peer => peer.problem === null).length;
  return ["Peers", peers.length === 0 ? "None dialled" : `${well} of ${peers.length} well`, tip?.index ? `At block ${whole(tip.index)}` : "Dialled when needed", well === 0 && peers.length > 0];
}

/** @param {Status} status @returns {Tile} */
function feesTile({ fees }) {
  if (!fees) return ["Fees", "None", "The gateway pays"];
  return ["Fees", `${Number(fees.spentGas.toPrecision(3))} GAS`, fees.daysLeft === null ? `For ${count(fees.anchors, "anchor")}` : `GAS for ${count(fees.daysLeft, "more day")}`];
}

/** @param {Status} status @param {number} now @returns {Tile[]} */
function tilesOf(status, now) {
  const { lastAnchor, backlog = 0, streams = [], store, network } = status;
  const unsealed = streams.reduce((sum, stream) => sum + stream.unsealedReadings, 0);
  return [
    ["Last anchor", lastAnchor ? ago(lastAnchor.time, now).replace("just", "Just") : "None yet", lastAnchor ? `Block ${whole(lastAnchor.block)}` : network ? "The first is to come" : "It needs a network"],
    ["Backlog", backlog === 0 ? "None" : count(backlog, "batch", "batches"), unsealed === 0 ? "All is sealed" : `${count(unsealed, "reading")} to seal`],
    clockTile(status, now),
    network ? peersTile(status) : ["Peers", "None", "Nothing is dialled"],
    network ? feesTile(status) : ["Fees", "None", "Nothing is spent"],
    store ? ["Store", size(store.bytes), `${size(store.freeBytes)} free`] : ["Store", "Unreadable", "See above", true],
  ];
}

/** @param {Device} device @param {number} now */
function deviceRow({ address, batches, unanchored, lastHeard, forked }, now) {
  return html("tr", {},
    html("td", {}, html(batches > 0 ? "a" : "span", { class: "address", href: batches > 0 ? link({ device: address }) : null }, address)),
    html("td", { class: forked ? "bad" : null }, forked ? "Two histories" : batches === 0 ? "Nothing yet" : unanchored > 0 ? `${whole(unanchored)} waiting` : "Anchored"),
    html("td", {}, lastHeard === null ? "not yet" : ago(lastHeard, now)),
    html("td", {}, whole(batches)));
}

/** @param {Status} status @param {number} now */
export function showStatus(status, now) {
  const { alarms, gateway, peers = [] } = status, tiles = tilesOf(status, now);

  // The status lists each alarm as a problem too, and here alarms have a list of their own.
  const reported = status.problems.filter(({ what }) => !alarms.some(({ id }) => what.startsWith(`Alarm ${id}:`)));
  const problems = [...reported, ...reported.length > 0 ? [] : tiles.filter(tile => tile[3]).map(([label, figure, note]) => ({ what: `${label}: ${figure.toLowerCase()}.`, remedy: `${note}.` }))];
  const headline = alarms.length > 0 ? count(alarms.length, "alarm")
    : status.paused ? "Recording is paused"
    : problems.length === 0 ? "All is well" : `${count(problems.length, "thing needs", "things need")} attention`;
  showVerdict(status.paused || alarms.length > 0 ? "down" : problems.length === 0 ? "well" : "attention", headline, alarms.length > 0 ? "" : summaryOf(status), problems);
  showAlarms(status, now);
  byId("main").classList.remove("stale");
  show(byId("address"), status.device);
  show(byId("network"), status.network?.name ?? "no network");
  byId("network").hidden = false;
  show(byId("tiles"), ...tiles.map(([label, figure, note, isAmiss]) =>
    html("div", {}, html("dt", {}, label), html("dd", { class: isAmiss ? "figure warn" : "figure" }, figure), html("dd", { class: "soft" }, note))));

  byId("fleet").hidden = !gateway;
  if (gateway) {
    show(byId("fleet-summary"), `${whole(gateway.allowed)} allowed, ${whole(gateway.waiting)} waiting for an anchor`);
    show(byId("devices"), ...gateway.devices.toSorted((one, other) => Number(other.forked) - Number(one.forked)).map(device => deviceRow(device, now)));
  }

  const lines = [
    ...status.lines.filter(line => line.label !== "Stream"),
    ...peers.map(peer => ({ label: "Peer", text: `${peer.address}: ${peer.problem ?? (peer.connected ? "connected" : "well when last dialled")}` })),
  ];
  show(byId("lines"), ...lines.flatMap(({ label, text }) => [html("dt", {}, label), html("dd", {}, text)]));
  show(byId("version"), `EdgeNode ${status.version}`);
  show(byId("zone"), `Times are in this browser's zone, ${Intl.DateTimeFormat().resolvedOptions().timeZone}`);
}

/** What the page last showed stays, and is dimmed. @param {string} cause */
export function showUnreachable(cause) {
  byId("main").classList.add("stale");
  showVerdict("down", "The node cannot be reached", "This page keeps trying.", [
    { what: cause, remedy: "Check the connection, and that the node runs: 'edgenode status' on the device." },
  ]);
}
