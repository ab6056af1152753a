// The names of channels: as headings, as a reader should see them, and as a rule means them.
/** @import { Channel } from "./telemetry.js" */

/** A rule that cannot be read, or cannot be applied to its channel. */
export class RuleMistake extends Error {}

const lookAlikes = "авсԁеһіјкморԛѕтухԝнαβεζηικμνορτυχ[]º";
const latin = "abcdehijkmopqstyxwhabezhikmnoptyx()°";

/** @param {string} unit one UTF-16 code unit */
const isBlank = unit => /[\p{White_Space}\p{Cc}\p{Cf}]/u.test(unit) || "\u034f\u115f\u1160\u2800\u3164\uffa0\udb40".includes(unit) || (unit >= "\ufe00" && unit <= "\ufe0f");

/** A name without what a reader would not notice: blanks, case, width and letters that look Latin. @param {string} name */
const fold = name => name.split("").filter(unit => !isBlank(unit)).map(unit => {
  const letter = (unit >= "\uff01" && unit <= "\uff5e" ? String.fromCharCode(unit.charCodeAt(0) - 0xfee0) : unit).toLowerCase();
  return latin[lookAlikes.indexOf(letter)] ?? letter;
}).join("");

/** @param {Channel} channel */
export const headingOf = ({ name, unit }) => !unit || name.endsWith(`(${unit})`) ? name : /[()]/.test(unit) ? `${name} [${unit}]` : `${name} (${unit})`;

/** A name in which what would not be seen, or be taken for another letter, is written as its code. @param {string} name */
export const shownName = name => name.split("").map((unit, i) => {
  const [before, after] = [name[i - 1] ?? " ", name[i + 1] ?? " "];
  const isLookAlike = unit !== "μ" && lookAlikes.slice(0, -3).includes(unit.toLowerCase()) && /[a-zA-Z]/.test(before + after);
  const isHidden = unit === " " ? before === " " || after === " " : isBlank(unit) || isLookAlike;
  return isHidden ? `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}` : unit;
}).join("");

/** The index of a rule's channel, or -1. @param {{channel: string, isQuoted: boolean}} rule @param {Channel[]} channels */
export function findChannel(rule, channels) {
  const wanted = fold(rule.channel);
  const named = channels.filter(channel => {
    const [name, unit] = [fold(channel.name), fold(`(${channel.unit})`)];
    return name === wanted || (name.endsWith(unit) ? name.slice(0, -unit.length) : name + unit) === wanted;
  }).map(channel => fold(channel.name));
  const exact = channels.filter(channel => headingOf(channel) === rule.channel);
  const meant = rule.isQuoted && exact.length === 1 ? exact : channels.filter(channel => named.includes(fold(channel.name)));
  if (meant.length > 1) {
    const choices = meant.map(channel => `“${shownName(headingOf(channel))}”`).join(" or ");
    throw new RuleMistake(`“${rule.channel}” may mean ${choices}. To judge one of them alone, write a rule with its heading in double quotes.`);
  }
  return channels.indexOf(meant[0]);
}
