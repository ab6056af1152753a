// The page's link to its worker.
import { Refusal } from "./bytes.js";
import { box } from "./view.js";
/** @import { Operations } from "./worker.js" */

const source = URL.createObjectURL(new Blob([box("worker").textContent ?? ""], { type: "text/javascript" }));
/** The page's policy takes no script address from a plain string, and this one gives no other. */
const trustedSource = Reflect.get(window, "trustedTypes")?.createPolicy("worker", { createScriptURL: () => source }).createScriptURL("") ?? source;

/** One worker, which holds one proof. The calls of a checker that was stopped never return. */
export class Checker {
  /** @type {Map<number, {resolve: (result: never) => void, reject: (refusal: Refusal) => void}>} */ #waiting = new Map();
  #worker = new Worker(trustedSource);
  #calls = 0;

  /** @param {(news: {percent?: number, identity?: string}) => void} hear */
  constructor(hear) {
    this.#worker.onmessage = ({ data }) => {
      const call = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if (!call) hear(data);
      else if (data.refusal) call.reject(new Refusal(data.refusal.fault, data.refusal.message));
      else call.resolve(/** @type {never} */ (data.result));
    };
    this.#worker.onerror = () => this.#waiting.forEach(call => call.reject(new Refusal("unreadable", "The browser stopped the check. Use 'edgenode verify'.")));
  }

  /** @template {keyof Operations} N @param {N} name @param {Parameters<Operations[N]>} values @returns {Promise<Awaited<ReturnType<Operations[N]>>>} */
  call(name, ...values) {
    const id = this.#calls++;
    this.#worker.postMessage({ id, name, values });
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  stop() {
    this.#worker.terminate();
    this.#worker.onmessage = null;
  }
}
