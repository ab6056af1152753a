// What the user does.
import { asRefusal } from "./bytes.js";
import { Checker } from "./checker.js";
import { clearRules, keepBounds, readTyped, restoreTyped, showBounds } from "./typed.js";
import { box, field, part, showBanner, showChart, showRefusal, showVerdict, table } from "./view.js";
import { visible } from "./words.js";

const channelChoice = part("channel", HTMLSelectElement);
const rootChoice = part("root", HTMLSelectElement);
/** @type {File | undefined} */ let proofFile;
/** @type {Checker | undefined} */ let latest;
/** @type {Checker | undefined} The latest, once its proof is verified. */ let verified;
/** @type {string[]} */ let headings = [];
let page = 0;
let unfinished = 0;

/** Marks the page as out of date while some work runs, and shows why it failed. @param {() => Promise<void>} work */
async function whileBusy(work) {
  unfinished++;
  document.body.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    verified = undefined;
    box("result").hidden = true;
    showRefusal(asRefusal(error));
  }
  unfinished--;
  document.body.ariaBusy = String(unfinished > 0);
}

/** @param {(checker: Checker) => Promise<void>} work */
const withProof = work => () => {
  const checker = verified;
  if (checker) whileBusy(() => work(checker));
};

/** @param {string} progress */
const showBusy = progress => showBanner({ outcome: "busy", headline: "Checking…", subjects: [progress], answers: [], warnings: [] });

function check() {
  latest?.stop();
  verified = undefined;
  unfinished = 0;
  box("result").hidden = true;
  box("proof-device").hidden = true;
  box("checked").textContent = "";
  const checker = new Checker(({ percent, identity }) => {
    if (identity) box("checked").textContent = identity;
    else showBusy(`${percent}%`);
  });
  latest = checker;
  const [file, network, { fields }] = [proofFile, part("network", HTMLInputElement).files?.[0], readTyped()];
  if (file) showBusy("");
  box("network-field").hidden = rootChoice.value !== "file";
  box("trusting").textContent = rootChoice.value === "file" && network ? visible(network.name) : rootChoice.selectedOptions[0].text;
  whileBusy(async () => {
    box("root-mistake").textContent = await checker.call("trust", rootChoice.value, network);
    if (!file) return;
    document.body.classList.add("loaded");
    box("drop-text").textContent = `${visible(file.name)} · choose another`;
    const { isReport, device, zone, channels } = await checker.call("open", file, fields.device, fields.stream);
    box("proof-device").textContent = `${isReport ? "This report shows what its proof holds, word for word. It" : "This proof"} is of device ${device}. ${fields.device ? "That is the one you expect." : "Compare that with the address you were given earlier."}`;
    for (const label of document.querySelectorAll(".zone")) label.textContent = visible(zone);
    headings = channels.map(({ heading }) => heading);
    channelChoice.replaceChildren(...channels.map(({ label }) => new Option(visible(label))));
    const verdict = await checker.call("judge", readTyped());
    channelChoice.selectedIndex = verdict.limited >= 0 ? verdict.limited : Math.max(0, channels.findIndex(({ hasNumbers }) => hasNumbers));
    verified = checker;
    box("result").hidden = false;
    box("proof-device").hidden = false;
    part("trust", HTMLDetailsElement).open = false;
    showBounds(headings[channelChoice.selectedIndex] ?? "");
    showVerdict(verdict);
    await showChannel(checker);
  });
}

/** @param {Checker} checker */
async function judge(checker) {
  showVerdict(await checker.call("judge", readTyped()));
  await showChannel(checker);
}

/** @param {Checker} checker */
async function showChannel(checker) {
  await drawChart(checker);
  await showRows(checker, 0);
}

/** @param {Checker} checker */
async function drawChart(checker) {
  showChart(await checker.call("chart", channelChoice.selectedIndex, part("chart", SVGElement).clientWidth), channelChoice.value);
}

/** @param {Checker} checker @param {number} wanted */
async function showRows(checker, wanted) {
  page = wanted;
  const rows = await checker.call("rows", channelChoice.selectedIndex, wanted);
  box("readings").replaceChildren(table(rows.table));
  box("page").textContent = rows.place;
  part("earlier", HTMLButtonElement).disabled = wanted === 0;
  part("later", HTMLButtonElement).disabled = rows.isLast;
}

/** @param {Checker} checker */
async function download(checker) {
  const { name, content } = await checker.call("csv", channelChoice.selectedIndex);
  const href = URL.createObjectURL(content);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {FileList | null | undefined} files */
function take(files) {
  proofFile = files?.[0] ?? proofFile;
  field("proof").value = "";
  check();
}

field("proof").addEventListener("change", () => take(part("proof", HTMLInputElement).files));
box("expected").addEventListener("change", check);
box("trust").addEventListener("change", check);
box("rules").addEventListener("change", ({ target }) => {
  const heading = headings[channelChoice.selectedIndex] ?? "";
  if (target === channelChoice) showBounds(heading);
  else keepBounds(heading);
  withProof(target === channelChoice ? showChannel : judge)();
});
box("clear").addEventListener("click", () => {
  clearRules();
  withProof(judge)();
});
box("earlier").addEventListener("click", withProof(checker => showRows(checker, Math.max(0, page - 1))));
box("later").addEventListener("click", withProof(checker => showRows(checker, page + 1)));
box("download").addEventListener("click", withProof(download));
box("print").addEventListener("click", () => print());
addEventListener("resize", withProof(drawChart));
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
restoreTyped();
check();
