// A report as a file: the sheet's HTML, with the proof as lines of Base64 in the address of a link.
import { Refusal, fromBase64, need } from "../bytes.js";
import { Zone } from "../zone.js";
import { makeSheet } from "./sheet.js";
/** @import { Bytes } from "../bytes.js" */
/** @import { Readings } from "../readings.js" */

/** Parts the proof from the sheet, if the file is a page. @param {Bytes} bytes */
export function readReport(bytes) {
  if (!new TextDecoder().decode(bytes.subarray(0, 4)).startsWith("<")) return undefined;
  const page = new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n").replace(/(?<!\n)$/, "\n");
  const opening = '\n<a download="readings.proof" href="data:application/octet-stream;base64,\n';
  const start = page.indexOf(opening) + opening.length;
  const end = page.indexOf('\n"', start) + 1;
  need(page.includes(opening) && end > start, "This page has no proof inside. It is not an EdgeNode report, or it was saved again by a browser or an editor.");
  try {
    return { sheet: page.slice(0, start) + page.slice(end), proof: fromBase64(page.slice(start, end)) };
  } catch {
    throw new Refusal("malformed", "The proof inside this report is damaged.");
  }
}

/** Refuses a sheet that is not the one that its verified proof makes. @param {string} sheet @param {Readings[]} streams */
export function checkSheet(sheet, streams) {
  const [, zoneName] = /^<meta name="edgenode-report" content="1 ([^" ]+)"/m.exec(sheet) ?? [];
  if (!zoneName) throw new Refusal("changedReport", "The report was changed, or is of a later version than this page knows.");
  const [shown, made] = [sheet, makeSheet(streams, new Zone(zoneName))].map(text => text.split("\n"));
  const differing = [...made, undefined].findIndex((line, i) => line !== shown[i]);
  if (differing >= 0) throw new Refusal("changedReport", `The report was changed: what it shows is not what its proof holds, from line ${differing + 1} on.`);
}
