// What the inspector typed, as an inquiry.
import { RuleMistake } from "./names.js";
import { compareExactly, needLength, needPercentage, parseRule, withStandard } from "./rule.js";
import { day } from "./times.js";
/** @import { Inquiry } from "./judged.js" */
/** @import { Limits, Rule } from "./rule.js" */
/** @import { Zone } from "./zone.js" */

/** @typedef {{fields: Record<string, string>, bounds: [heading: string, lowest: string, highest: string][]}} Typed the fields are by their id in the page */
/** @typedef {{field: string, text: string}} Mistake */

/** @param {string} typed */
function needNumber(typed) {
  const text = typed.replace("−", "-").replace(/^\+/, "").replace(/,(?!\d{3}$)/, ".").replace(/^(-?)\./, "$10.");
  if (!/^-?\d+(\.\d+)?$/.test(text)) throw new RuleMistake(`“${typed}” is not a number such as 8 or -18.5.`);
  return text;
}

/** A date and time as a clock shows it. @param {string} text */
function needClock(text) {
  const millis = /^\d{4}-\d\d-\d\dT/.test(text) ? Date.parse(`${text}Z`) : NaN;
  if (Number.isNaN(millis)) throw new RuleMistake("A date or time is not complete.");
  return BigInt(millis) * 1000000n;
}

/** The rule that the two fields of bounds stand for. Reversed bounds are swapped. @param {string} heading @param {string} [one] @param {string} [other] @returns {Rule} */
function boundsRule(heading, one, other) {
  const [lowest, highest] = one && other && compareExactly(one, other) > 0 ? [other, one] : [one, other];
  const bounds = !lowest ? `at most ${highest}` : !highest ? `at least ${lowest}` : `between ${lowest} and ${highest}`;
  return { text: `${heading} ${bounds}`, channel: heading, isQuoted: false, lowest, highest, isStrict: false, unit: "" };
}

/** @param {Typed} typed @param {string[]} headings bounds for any other heading were typed for another proof @param {Zone} zone */
export function readInquiry({ fields, bounds }, headings, zone) {
  /** @type {Mistake[]} */ const mistakes = [];
  /** @type {<T>(field: string, read: (text: string) => T, text?: string) => T | undefined} */
  const read = (field, parse, text = fields[field]) => {
    try {
      return text ? parse(text) : undefined;
    } catch (error) {
      if (!(error instanceof RuleMistake)) throw error;
      mistakes.push({ field, text: error.message });
      return undefined;
    }
  };

  const fromBounds = bounds.filter(([heading]) => headings.includes(heading)).flatMap(([heading, low, high]) => {
    const [lowest, highest] = [read("lowest", needNumber, low), read("highest", needNumber, high)];
    return lowest ?? highest ? [boundsRule(heading, lowest, highest)] : [];
  });
  /** @type {Limits} */
  const limits = {
    rules: [...fromBounds, ...fields.expect.split("\n").flatMap(line => read("expect", parseRule, line.trim()) ?? [])],
    maxGap: read("max-gap", needLength),
    maxLag: read("max-lag", needLength),
    maxMissing: read("max-missing", needPercentage),
  };

  const month = read("month", text => needClock(`${text}-01T00:00`));
  const nextMonth = month === undefined ? undefined : needClock(`${new Date(Number((month + 31n * day) / 1000000n)).toISOString().slice(0, 7)}-01T00:00`);
  const dayAfter = nextMonth ?? read("through", text => needClock(`${text}T00:00`) + day);
  const [from, to] = [month ?? read("from", needClock), read("to", needClock)].map(clock => clock === undefined ? undefined : zone.fromClock(clock));
  /** @type {Inquiry} */
  const inquiry = {
    limits: fields.standard ? withStandard(limits, fields.standard) : limits,
    from,
    to: dayAfter === undefined ? to : zone.fromClock(dayAfter) - 1n,
  };
  if ((fields.month && (fields.from || fields.to || fields.through)) || (fields.to && fields.through)) {
    mistakes.push({ field: fields.month ? "month" : "through", text: "Give a month alone, or “From” with one of “To” and “Last day”." });
  }
  if (inquiry.from !== undefined && inquiry.to !== undefined && inquiry.from > inquiry.to) {
    mistakes.push({ field: "to", text: "The interval ends before it begins." });
    inquiry.to = undefined;
  }
  return { inquiry, mistakes };
}
