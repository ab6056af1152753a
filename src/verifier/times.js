// Times in nanoseconds, and stretches of time.

/** @typedef {{start: bigint, end: bigint}} Stretch */

export const second = 10n ** 9n;
export const hour = 3600n * second;
export const day = 24n * hour;
/** @param {bigint} a @param {bigint} b */
export const order = (a, b) => a < b ? -1 : a > b ? 1 : 0;
/** @param {bigint} a @param {bigint} b */
export const lesser = (a, b) => a < b ? a : b;
/** @param {bigint} a @param {bigint} b */
export const greater = (a, b) => a > b ? a : b;
/** @param {Stretch} stretch */
export const lengthOf = ({ start, end }) => end - start;
/** Both ends count. @param {Stretch} one @param {Stretch} other */
export const overlap = (one, other) => one.start <= other.end && one.end >= other.start;
/** How much of some stretches lies in another. @param {Stretch[]} stretches @param {Stretch} within */
export const timeIn = (stretches, within) => stretches.reduce((sum, { start, end }) => sum + greater(0n, lesser(end, within.end) - greater(start, within.start)), 0n);
