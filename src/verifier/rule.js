// The rule language, the standards and declared limits, as docs/formats.md gives them.
import { RuleMistake } from "./names.js";
import { decimal, exact } from "./telemetry.js";
import { order, second } from "./times.js";
import { readLength } from "./words.js";
/** @import { Statement } from "./statements.js" */
/** @import { Channel } from "./telemetry.js" */

/**
 * @typedef {object} Rule
 * @property {string} text
 * @property {string} channel
 * @property {boolean} isQuoted
 * @property {string} [lowest] in plain notation
 * @property {string} [highest]
 * @property {boolean} isStrict
 * @property {string} unit
 * @property {bigint} [allowance]
 * @property {boolean} [isCumulative]
 * @property {string} [statistic] mean or mkt
 * @property {"day" | "hour"} [period]
 * @property {boolean} [converts] whether its bounds in °C also serve for °F and K
 */
/** @typedef {{rules: Rule[], maxGap?: bigint, maxLag?: bigint, maxMissing?: string}} Limits maxMissing is a percentage in plain notation */

const grammar = new RegExp(
  String.raw`^(?:(?<period>daily|hourly)\s+(?<statistic>mean|mkt)\s+of\s+)?(?<channel>.+?)`
  + String.raw`(?:\s+between\s+(?<one>\S+(?: \S+)?)\s+and\s+(?<other>\S+(?: \S+)?)`
  + String.raw`|(?<relation>\s+(?:at least|at most|above|below)\s+|\s*[<>]=?\s*)(?!above\s|below\s)(?<only>[^\s<>=]+(?: [^\s<>=]+)?))`
  + String.raw`(?:\s+except for\s+(?<allowance>.+?)(?<inAll>\s+in all)?)?$`, "i");

const standards = new Map([
  ["cdc-fridge", ["temperature between 2 and 8 °C"]],
  ["cdc-freezer", ["temperature between -50 and -15 °C"]],
  ["who-fridge", ["temperature at least -0.5 °C except for 60m", "temperature at most 8 °C except for 10h"]],
]);

/** What a temperature unit adds to a number, and then multiplies it by, to have kelvins. */
export const toKelvin = new Map([["°C", [273.15, 1]], ["°F", [459.67, 5 / 9]], ["K", [0, 1]]]);

/** One spelling for each unit. @param {string} unit */
export function spelling(unit) {
  const bare = unit.replaceAll(" ", "").replaceAll("º", "°");
  return /^(C|℃|degC|Cel)$/.test(bare) ? "°C" : /^(F|℉|degF)$/.test(bare) ? "°F" : bare.replace(/[µμ]/g, "u").replaceAll("³", "3").replaceAll("²", "2");
}

/** Compares two numbers in plain notation exactly. @param {string} left @param {string} right */
export function compareExactly(left, right) {
  const [[a, aScale], [b, bScale]] = [exact(left), exact(right)];
  return order(a * 10n ** BigInt(bScale), b * 10n ** BigInt(aScale));
}

/** @param {string} text */
function readBound(text) {
  const match = /^([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([-+]?\d{1,3}))? ?([^-+0-9.,\s]\S*)?$/.exec(text.replaceAll("−", "-"));
  if (!match) throw new RuleMistake(`“${text}” is not a number. Write it with a decimal point. One unit may follow it.`);
  const [, sign, digits, decimals, exponent = "0", unit = ""] = match;
  const scale = decimals.length - Number(exponent);
  return { number: decimal(BigInt(sign + digits + decimals) * 10n ** BigInt(Math.max(0, -scale)), Math.max(0, scale)).text, unit };
}

/** @param {string} text @param {string} what */
export function needLength(text, what = `“${text}”`) {
  const length = readLength(text);
  if (length === undefined) throw new RuleMistake(`${what} is not a length of time such as 30s, 15m, 1h or 2d.`);
  return length;
}

/** @param {string} text */
export function needPercentage(text) {
  const [, digits, decimals] = /^(?=\s*\.?\d)\s*(\d*)\.?(\d*)\s*%$/.exec(text) ?? [];
  if (digits === undefined || Number(`${digits}.${decimals}`) > 100) throw new RuleMistake(`“${text}” is not a share such as 2%.`);
  return decimal(BigInt(digits + decimals), decimals.length).text;
}

/** @param {string} written @returns {Rule} */
export function parseRule(written) {
  const text = written.trim();
  const parts = text.length <= 400 ? grammar.exec(text)?.groups : undefined;
  if (!parts) throw new RuleMistake(`“${text.slice(0, 400)}” is not a rule. Write one like “temperature between 2 and 8 except for 15m” or “daily mean of pm10 at most 50”.`);
  const [low, high] = [parts.one ?? parts.only, parts.other ?? parts.only].map(readBound).sort((a, b) => compareExactly(a.number, b.number));
  if (low.unit && high.unit && spelling(low.unit) !== spelling(high.unit)) throw new RuleMistake(`“${text}” has two units.`);
  if (parts.allowance && parts.statistic) throw new RuleMistake(`“${text}” is a rule on a mean, which takes no “except for”.`);
  const relation = parts.relation?.trim().toLowerCase() ?? "";
  return {
    text,
    channel: parts.channel.replace(/^["']+|["']+$/g, ""),
    isQuoted: /^(["']).*\1$/.test(parts.channel),
    lowest: ["at most", "<=", "below", "<"].includes(relation) ? undefined : low.number,
    highest: ["at least", ">=", "above", ">"].includes(relation) ? undefined : high.number,
    isStrict: ["above", ">", "below", "<"].includes(relation),
    unit: low.unit || high.unit,
    allowance: parts.allowance ? needLength(parts.allowance) : undefined,
    isCumulative: !!parts.inAll,
    statistic: parts.statistic?.toLowerCase(),
    period: parts.period?.toLowerCase() === "hourly" ? "hour" : "day",
  };
}

/** The rule with its bounds in a channel's unit. @param {Rule} rule @param {Channel} channel @returns {Rule} */
export function inUnitOf(rule, channel) {
  const unit = spelling(channel.unit);
  const has = `the channel “${channel.name}” ${unit ? `is in ${channel.unit}` : "has no unit"}`;
  if (rule.statistic === "mkt" && !toKelvin.has(unit)) throw new RuleMistake(`“${rule.text}” needs a channel in °C, °F or K, and ${has}.`);
  if (!rule.unit || spelling(rule.unit) === unit) return { ...rule, unit: channel.unit };
  if (!rule.converts || !toKelvin.has(unit)) throw new RuleMistake(`“${rule.text}” is in ${rule.unit}, and ${has}.`);
  // The bounds of a standard have at most one decimal, so two decimals are exact.
  const [lowest, highest] = [rule.lowest, rule.highest].map(celsius => celsius && (unit === "K" ? Number(celsius) + 273.15 : Number(celsius) * 1.8 + 32).toFixed(2));
  return { ...rule, unit: channel.unit, lowest, highest };
}

/** @param {Limits} limits */
export const isEmpty = ({ rules, maxGap, maxLag, maxMissing }) => rules.length === 0 && (maxGap ?? maxLag ?? maxMissing) === undefined;

/** @param {Limits} limits @param {string} name @returns {Limits} */
export function withStandard(limits, name) {
  const texts = standards.get(name);
  if (!texts) throw new RuleMistake(`The standard “${name}” is not known here. Try a newer page.`);
  return { ...limits, rules: [...limits.rules, ...texts.map(text => ({ ...parseRule(text), converts: true }))], maxGap: limits.maxGap ?? 1800n * second };
}

/** @param {Statement} declaration @returns {Limits} */
export function declaredLimits({ fields }) {
  const rules = [];
  for (let number = 1; fields.has(`limit.${number}`); number++) rules.push(parseRule(fields.get(`limit.${number}`) ?? ""));
  const [maxGap, maxLag] = ["max_gap", "max_lag"].map(key => fields.has(key) ? needLength(fields.get(key) ?? "", `The declared ${key}`) : undefined);
  const [share, standard] = [fields.get("max_missing"), fields.get("standard")];
  const limits = { rules, maxGap, maxLag, maxMissing: share === undefined ? undefined : needPercentage(share) };
  return standard === undefined ? limits : withStandard(limits, standard);
}

/** The side, 1 or -1, on which a declared max or min can have turned an excursion into failed reads; or 0. @param {Statement} declaration @param {Rule} rule @param {Channel} channel */
export function discardedSide({ fields }, rule, channel) {
  /** @param {string} bound */
  const has = bound => [...fields.keys()].some(key => {
    const [, table, original, last] = /^(source\.[^.]*\.channels\.(.*))\.(min|max)$/s.exec(key) ?? [];
    return last === bound && (fields.get(`${table}.name`) ?? original) === channel.name;
  });
  return rule.highest !== undefined && has("max") ? 1 : rule.lowest !== undefined && has("min") ? -1 : 0;
}
