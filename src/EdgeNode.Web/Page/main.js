// Asks the node for its status every few seconds, for as long as the page is looked at.
import { NeedsToken, call, keepToken, token } from "./api.js";
import { byId, input, show } from "./dom.js";
import { showUnreachable, showStatus } from "./overview.js";
import { place } from "./place.js";
import { Readings } from "./readings.js";
import { cause, second } from "./words.js";

const refreshEvery = 3 * second;
const timeout = 20 * second;

let ahead = 0;
let round = 0;
const now = () => Date.now() + ahead;
const readings = new Readings(now, refresh);

/** @param {import("./overview.js").Status} status @param {AbortSignal} signal */
async function streamsOf(status, signal) {
  // Asking for the streams syncs the journal, so a new node's first reading shows at once.
  const { device } = place();
  return device || !status.streams?.length ? call("getstreams", { device }, signal).catch(() => []) : status.streams;
}

async function refresh() {
  const mine = ++round, signal = AbortSignal.timeout(timeout);
  if (document.hidden) {
    readings.close();
    return;
  }

  try {
    const status = await call("getstatus", [], signal);
    ahead = Date.parse(status.clock.time) - Date.now();
    const streams = await streamsOf(status, signal);
    if (mine !== round) return;
    [byId("login").hidden, byId("main").hidden] = [true, false];
    showStatus(status, now());
    readings.show(status, streams);
  } catch (error) {
    if (mine !== round) return;
    const needsToken = error instanceof NeedsToken;
    [byId("login").hidden, byId("main").hidden] = [!needsToken, needsToken];
    if (needsToken) {
      readings.close();
      show(byId("refusal"), token() === null ? "" : "That token is not the node's.");
      input("token").select();
      return;
    }

    showUnreachable(cause(error));
  }

  setTimeout(() => mine === round && refresh(), refreshEvery);
}

byId("login").onsubmit = event => {
  event.preventDefault();
  keepToken(input("token").value.trim(), input("remember").checked);
  void refresh();
};
addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", refresh);
void refresh();
