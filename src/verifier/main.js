// What the user does.
import { Refusal, hex, sha256 } from "./bytes.js";
import { mainNet, readNetworkFile, testNet } from "./witnesses.js";
import { Walk } from "./walk.js";
import { exact } from "./telemetry.js";
import { Readings, isoTime, shownTime, timeUnits } from "./readings.js";
import { Findings, compareExactly } from "./rules.js";
import { drawChart } from "./chart.js";
import { box, field, part, showFindings, showRefusal, showVerdict, table, visible } from "./view.js";
/** @import { Rules } from "./rules.js" */

const maxFileBytes = 256 << 20;
const pageRows = 100;
const channelChoice = part("channel", HTMLSelectElement);
const rootChoice = part("root", HTMLSelectElement);
/** @type {Map<string, {lowest: string, highest: string}>} What was typed, by heading, so that it also serves the next proof. */
const typedLimits = new Map();
/** @type {File | undefined} */ let proofFile;
/** @type {Readings | undefined} */ let verified;
/** @type {Findings | undefined} */ let shown;
let latestCheck = 0;
let firstRow = 0;

async function chosenRoots() {
  const file = field("network").files?.[0];
  box("network-field").hidden = rootChoice.value !== "file";
  box("trusting").textContent = `${rootChoice.value === "file" && file ? visible(file.name) : rootChoice.selectedOptions[0].text}; ${field("device").value.trim() ? "one device" : "any device"}`;
  box("root-mistake").textContent = "";
  if (rootChoice.value !== "file") return rootChoice.value === "mainnet" ? [mainNet] : [mainNet, testNet];
  try {
    return file ? [await readNetworkFile(await file.slice(0, 8 << 20).text())] : [];
  } catch (error) {
    box("root-mistake").textContent = error instanceof Refusal ? `This network file cannot be used. ${error.message}` : "This is not a network file.";
    return [];
  }
}

async function check() {
  const thisCheck = ++latestCheck;
  const file = proofFile;
  [verified, shown, box("result").hidden, box("checked").textContent] = [undefined, undefined, true, ""];
  if (file) showVerdict("busy", "Checking…", "");
  const roots = await chosenRoots();
  if (!file || thisCheck !== latestCheck) return;

  document.body.classList.add("loaded");
  box("drop-text").textContent = `${visible(file.name)} · choose another`;
  let lastPause = performance.now();
  /** @param {string} step */
  const progress = step => async (/** @type {number} */ done) => {
    if (performance.now() - lastPause > 100) {
      await new Promise(resume => setTimeout(resume));
      lastPause = performance.now();
      if (thisCheck === latestCheck) box("subline").textContent = `${step}: ${Math.floor(100 * done)}%`;
    }
    if (thisCheck !== latestCheck) throw new Error("A newer check has begun.");
  };

  try {
    if (file.size > maxFileBytes) throw new Refusal("tooLarge", `This page takes files of up to ${maxFileBytes >> 20} MiB. Check this one with 'edgenode verify'.`);
    if (!crypto.subtle) throw new Refusal("unreadable", "The browser allows no cryptography at this address. Save the page and open it from disk.");
    const bytes = new Uint8Array(await file.arrayBuffer());
    const identity = `Checked on ${shownTime(BigInt(Date.now()) * 1000000n)}: the file ${visible(file.name)}, with the SHA-256 ${hex(await sha256(bytes))}.`;
    if (thisCheck === latestCheck) box("checked").textContent = identity;
    const proof = await Walk.through(bytes, roots, field("device").value.trim(), progress("Signatures"));
    const readings = await new Readings(proof).decode(progress("Readings"));
    if (thisCheck === latestCheck) present(readings);
  } catch (error) {
    if (thisCheck !== latestCheck) return;
    box("result").hidden = true;
    showRefusal(error instanceof Refusal ? error : new Refusal("unreadable", `The file could not be read. ${error}`));
  }
}

/** @param {Readings} readings */
function present(readings) {
  verified = readings;
  channelChoice.replaceChildren(...readings.headings.map(heading => new Option(visible(heading))));
  const limited = readings.headings.findIndex(heading => typedLimits.has(heading));
  channelChoice.selectedIndex = limited >= 0 ? limited : Math.max(0, readings.numbers.findIndex(numbers => numbers.some(Number.isFinite)));
  box("result").hidden = false;
  part("trust", HTMLDetailsElement).open = false;
  chooseChannel();
}

function chooseChannel() {
  const typed = typedLimits.get(verified?.headings[channelChoice.selectedIndex] ?? "");
  [field("lowest").value, field("highest").value] = [typed?.lowest ?? "", typed?.highest ?? ""];
  judge();
}

/** The rules as typed, and what is wrong with them. @param {Readings} readings */
function readRules({ headings }) {
  /** @type {string[]} */ const mistakes = [];
  for (const input of box("rules").querySelectorAll("input")) input.ariaInvalid = "false";
  /** @type {(id: string, text: string) => undefined} */
  const mistake = (id, text) => {
    field(id).ariaInvalid = "true";
    mistakes.push(text);
  };
  /** @param {string} id @param {string} typed */
  const number = (id, typed) => {
    const text = typed.replace("−", "-").replace(/^\+/, "").replace(/,(?!\d{3}$)/, ".").replace(/^(-?)\./, "$10.");
    return /^-?\d+(\.\d+)?$/.test(text) ? text : typed ? mistake(id, `“${typed}” is not a number such as 8 or -18.5.`) : undefined;
  };
  /** @param {string} id */
  const length = id => {
    let nanos = 0n;
    const typed = field(id).value.trim();
    const rest = typed.toLowerCase().replace(/(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+)\s*/g, (whole, count, name) => {
      const unit = timeUnits.find(([short, long]) => [short, long, `${long}s`, long.slice(0, 3)].includes(name));
      const [mantissa, scale] = exact(count);
      nanos += mantissa * (unit?.[2] ?? 0n) / 10n ** BigInt(scale);
      return unit ? "" : whole;
    });
    return rest ? mistake(id, `“${typed}” is not a length of time such as 30s, 15m, 1h or 2d.`) : typed ? nanos : undefined;
  };
  /** @param {string} id */
  const time = id => {
    const { valueAsNumber, validity } = field(id);
    return validity.badInput ? mistake(id, "A date or time is not complete.") : Number.isNaN(valueAsNumber) ? undefined : BigInt(valueAsNumber) * 1000000n;
  };

  /** @type {Rules} */
  const rules = { limits: new Map(), maxGap: length("max-gap"), maxLag: length("max-lag"), from: time("from"), to: time("to") };
  for (const [heading, typed] of typedLimits) {
    const [lowest, highest] = [number("lowest", typed.lowest), number("highest", typed.highest)];
    if (lowest && highest && compareExactly(lowest, highest) > 0) mistake("highest", "The highest value allowed is below the lowest.");
    if ((lowest ?? highest) && headings.includes(heading)) rules.limits.set(headings.indexOf(heading), { lowest, highest });
  }
  if (rules.from !== undefined && rules.to !== undefined && rules.from > rules.to) rules.to = mistake("to", "The interval ends before it begins.");
  return { rules, mistakes };
}

function judge() {
  if (!verified) return;
  const [heading, lowest, highest] = [verified.headings[channelChoice.selectedIndex], field("lowest").value.trim(), field("highest").value.trim()];
  if (lowest || highest) typedLimits.set(heading, { lowest, highest });
  else typedLimits.delete(heading);
  const { rules, mistakes } = readRules(verified);
  box("mistake").textContent = mistakes.join(" ");
  shown = new Findings(verified, rules);
  showFindings(shown, mistakes.length > 0);
  showChart();
  showRows(0);
}

function showChart(width = part("chart", SVGElement).clientWidth) {
  if (!shown) return;
  const drawn = drawChart(part("chart", SVGElement), shown, channelChoice.selectedIndex, width);
  const others = shown.readings.proof.anchors.length - drawn;
  box("chart-title").textContent = channelChoice.value;
  box("anchor-key").textContent = `anchor${others > 0 ? ` (${others.toLocaleString("en")} outside the time shown)` : ""}. Times are UTC.`;
}

/** @param {number} first */
function showRows(first) {
  if (!shown) return;
  const { readings, rows } = shown;
  const page = [...rows.subarray(firstRow = first, first + pageRows)];
  box("readings").replaceChildren(table([
    ["Time (UTC)", ...readings.headings],
    ...page.map(row => [isoTime(readings.times[row]).replace("T", " ").slice(0, -1), ...readings.channels.map((_, column) => readings.value(row, column).text)]),
  ]));
  box("page").textContent = `${Math.min(first + 1, rows.length)} to ${first + page.length} of ${rows.length.toLocaleString("en")}`;
  part("earlier", HTMLButtonElement).disabled = first === 0;
  part("later", HTMLButtonElement).disabled = first + pageRows >= rows.length;
}

function download() {
  const findings = shown;
  if (!findings) return;
  const href = URL.createObjectURL(new Blob([[...findings.readings.csv(time => findings.includes(time))].join("")], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${findings.readings.proof.stream.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {FileList | null | undefined} files */
function take(files) {
  proofFile = files?.[0] ?? proofFile;
  field("proof").value = "";
  check();
}

field("proof").addEventListener("change", () => take(field("proof").files));
box("trust").addEventListener("change", check);
box("rules").addEventListener("change", event => event.target === channelChoice ? chooseChannel() : judge());
box("earlier").addEventListener("click", () => showRows(firstRow - pageRows));
box("later").addEventListener("click", () => showRows(firstRow + pageRows));
box("download").addEventListener("click", download);
box("print").addEventListener("click", () => print());
addEventListener("resize", () => showChart());
addEventListener("beforeprint", () => showChart(1000));
addEventListener("afterprint", () => showChart());
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("dragover", event => {
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("drop", event => {
  document.body.classList.remove("dragging");
  if (event.target === field("network")) return;
  event.preventDefault();
  take(event.dataTransfer?.files);
});
check();
