// All the checking, off the page's own thread. The page calls these operations by name.
import { Refusal, asRefusal, hex, sha256 } from "./bytes.js";
import { drawChart } from "./chart.js";
import { readInquiry } from "./inquiry.js";
import { JudgedStream, declaredZone } from "./judged.js";
import { RuleMistake, shownName } from "./names.js";
import { Readings } from "./readings.js";
import { checkSheet, readReport } from "./report/file.js";
import { describe } from "./verdict.js";
import { Walk } from "./walk.js";
import { mainNet, readNetworkFile, testNet } from "./witnesses.js";
import { visible } from "./words.js";
import { Zone } from "./zone.js";
/** @import { Typed } from "./inquiry.js" */
/** @import { Inquiry } from "./judged.js" */
/** @import { TrustRoot } from "./witnesses.js" */

/** @typedef {typeof operations} Operations */

const maxFileBytes = 256 << 20;
const pageRows = 100;
/** @type {TrustRoot[]} */ let roots = [];
/** @type {Readings[]} */ let streams = [];
/** @type {JudgedStream[]} */ let judgedStreams = [];
let zone = new Zone();

/** The stream and column of each choice in the page's list of channels. */
const choices = () => streams.flatMap((readings, stream) => readings.headings.map((heading, column) => ({ stream, column, heading })));

/** @param {number} choice */
function chosen(choice) {
  const { stream = 0, column = -1 } = choices()[choice] ?? {};
  return { judged: judgedStreams[stream], column };
}

/** An interval must be complete, whether it was typed or the proof was made for it. A proof of version 1 names none. @param {Inquiry} inquiry */
function judgeAll(inquiry) {
  const hasInterval = (inquiry.from ?? inquiry.to) !== undefined;
  const all = streams.map(readings => new JudgedStream(readings, { ...inquiry, requiresComplete: readings.proof.subject.version > 1 || hasInterval }));
  const unmatched = inquiry.limits.rules.find(rule => all.every(judged => judged.unmatched.includes(rule)));
  if (unmatched) throw new RuleMistake(`The proof has no channel “${unmatched.channel}”.`);
  return all;
}

const operations = {
  /** Returns what is wrong with the network file, if anything. @param {string} choice @param {File} [file] */
  async trust(choice, file) {
    roots = choice === "file" ? [] : choice === "mainnet" ? [mainNet] : [mainNet, testNet];
    try {
      if (choice === "file" && file) roots = [await readNetworkFile(await file.slice(0, 8 << 20).text())];
      return "";
    } catch (error) {
      return error instanceof Refusal ? `This network file cannot be used. ${error.message}` : "This is not a network file.";
    }
  },

  /** @param {File} file a proof or a report @param {string} device empty for any @param {string} stream empty for all */
  async open(file, device, stream) {
    if (file.size > maxFileBytes) throw new Refusal("tooLarge", `This page takes files of up to ${maxFileBytes >> 20} MiB. Check this one with 'edgenode verify'.`);
    if (!crypto.subtle) throw new Refusal("unreadable", "The browser allows no cryptography at this address. Save the page and open it from disk.");
    const bytes = new Uint8Array(await file.arrayBuffer());
    const now = new Zone().shown(BigInt(Date.now()) * 1000000n);
    postMessage({ identity: `Checked on ${now}: the file ${visible(file.name)}, with the SHA-256 ${hex(await sha256(bytes))}.` });

    let shownPercent = 0;
    const report = readReport(bytes);
    const proof = await Walk.through(report?.proof ?? bytes, roots, device, part => {
      const percent = Math.floor(100 * part);
      if (percent <= shownPercent) return;
      shownPercent = percent;
      postMessage({ percent });
    });
    const names = proof.subject.streams;
    if (stream && !names.includes(stream)) throw new Refusal("otherStream", `The proof is of ${names.map(name => `“${shownName(name)}”`).join(", ")}, not of “${shownName(stream)}”.`);
    const all = names.map(name => new Readings(proof, name));
    if (report) checkSheet(report.sheet, all);

    // A report is of its first stream. The door is only beside it.
    streams = stream ? all.filter(readings => readings.stream === stream) : report ? all.slice(0, 1) : all;
    try {
      zone = declaredZone(streams[0].batches.at(-1)?.declaration);
    } catch {
      // Times are then shown in UTC, and say so. A rule on a mean says why it cannot be checked.
    }
    const channels = choices().map(({ stream: index, column, heading }) => ({
      heading,
      label: `${streams.length > 1 ? `${shownName(streams[index].stream)}: ` : ""}${shownName(heading)}`,
      hasNumbers: streams[index].numbers[column].some(Number.isFinite),
    }));
    return { isReport: !!report, device: proof.subject.device, zone: zone.name, channels };
  },

  /** @param {Typed} typed */
  judge(typed) {
    const { inquiry, mistakes } = readInquiry(typed, choices().map(({ heading }) => heading), zone);
    try {
      judgedStreams = judgeAll(inquiry);
    } catch (error) {
      if (!(error instanceof RuleMistake)) throw error;
      mistakes.push({ field: "expect", text: error.message });
      // A limit of any kind keeps the declared ones out. No judgement is shown.
      judgedStreams = judgeAll({ ...inquiry, limits: { rules: [], maxMissing: "100" } });
    }
    const limited = choices().findIndex(({ stream, column }) => judgedStreams[stream].channels.some(series => series.column === column));
    return { ...describe(judgedStreams, zone, mistakes.length > 0, typed.fields.device !== ""), mistakes, limited };
  },

  /** @param {number} choice @param {number} width */
  chart(choice, width) {
    const { judged, column } = chosen(choice);
    return drawChart(judged, column, zone, width);
  },

  /** @param {number} choice @param {number} page from 0 */
  rows(choice, page) {
    const { readings, rows } = chosen(choice).judged;
    const first = page * pageRows;
    const shown = [...rows.subarray(first, first + pageRows)];
    return {
      table: [[`Time (${zone.name})`, ...readings.headings], ...shown.map(row => [zone.clock(readings.times[row]), ...readings.channels.map((_, column) => readings.value(row, column).text)])],
      place: `${Math.min(first + 1, rows.length)} to ${first + shown.length} of ${rows.length.toLocaleString("en")}`,
      isLast: first + pageRows >= rows.length,
    };
  },

  /** @param {number} choice */
  csv(choice) {
    const { readings, inquiry: { from, to } } = chosen(choice).judged;
    const lines = [...readings.csv(time => time >= (from ?? time) && time <= (to ?? time))];
    return { name: `${readings.stream.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.csv`, content: new Blob([lines.join("")], { type: "text/csv" }) };
  },
};

addEventListener("message", async ({ data: { id, name, values } }) => {
  try {
    postMessage({ id, result: await Reflect.get(operations, name)(...values) });
  } catch (error) {
    const { fault, message } = asRefusal(error);
    postMessage({ id, refusal: { fault, message } });
  }
});
