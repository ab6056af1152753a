// The node's API. Addresses are relative, so that the page also works under a path of a proxy.

const tokenKey = "edgenode-token";

export class NeedsToken extends Error {}

export const token = () => sessionStorage.getItem(tokenKey) ?? localStorage.getItem(tokenKey);

/** @param {string} text @param {boolean} remember */
export function keepToken(text, remember) {
  for (const storage of [localStorage, sessionStorage]) storage.removeItem(tokenKey);
  (remember ? localStorage : sessionStorage).setItem(tokenKey, text);
}

/** @param {string} path @param {RequestInit} [request] */
async function send(path, request) {
  const response = await fetch(path, { ...request, headers: token() === null ? {} : { Authorization: `Bearer ${token()}` } });
  if (response.ok) return response;
  throw response.status === 401 ? new NeedsToken() : new Error(await response.text());
}

/** @param {string} method @param {object} params @param {AbortSignal} signal @returns {Promise<any>} */
export async function call(method, params, signal) {
  const reply = await (await send("./", { method: "POST", body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }), signal })).json();
  if (reply.error) throw new Error(reply.error.message);
  return reply.result;
}

/** @param {Record<string, string>} query */
export async function fetchProof(query) {
  const response = await send(`proof?${new URLSearchParams(query)}`);
  return { file: await response.blob(), readings: Number(response.headers.get("EdgeNode-Readings")), leftOut: Number(response.headers.get("EdgeNode-Left-Out")) };
}

/** @param {Record<string, string>} query */
export const fetchReport = async query => (await send(`report?${new URLSearchParams(query)}`)).blob();

/**
 * Opens a socket and subscribes. Events from before it are missed, so it begins by saying so.
 * @param {[string, object][]} subscriptions @param {(event: string, payload?: any) => void} heard
 */
export function subscribe(subscriptions, heard) {
  const offered = token() === null ? [] : ["edgenode", `bearer.${btoa(token() ?? "").replace(/\+/g, "-").replace(/\//g, "_").replace(/=/g, "")}`];
  const socket = new WebSocket(new URL("ws", location.href).href.replace(/^http/, "ws"), offered);
  socket.onopen = () => socket.send(JSON.stringify(subscriptions.map((params, id) => ({ jsonrpc: "2.0", id, method: "subscribe", params }))));
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    heard(Array.isArray(message) ? "event_missed" : message.method, message.params?.[0]);
  };
  return socket;
}
