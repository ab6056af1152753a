// What the page shows is in its address, after the "#", so that it can be bookmarked and the back button works.

/** @typedef {Partial<Record<"device" | "stream" | "range" | "from" | "to", string>>} Place */

/** @returns {Place} */
export const place = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** @param {Place} to */
export const link = to => `#${new URLSearchParams(Object.entries(to).filter(([, value]) => value !== undefined))}`;
