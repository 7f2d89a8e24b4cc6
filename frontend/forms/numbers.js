/** Numbers as people type them. */

/** @type {Record<string, number>} */
const SUFFIXES = { K: 1e3, M: 1e6, B: 1e9, T: 1e12 };

// Drops the noise of binary fractions: 0.07 * 100 is 7.000000000000001.
const tidy = (/** @type {number} */ value) => Number(value.toPrecision(14));

/**
 * Reads "12.5", "12,5", "12.5%" and "20B". Gives null for nothing, and NaN for what is not plainly one number:
 * "1,000" is 1 to some and 1000 to others.
 * @param {string} text
 * @param {number} [per] 100 if the text is in percent.
 */
export function read(text, per = 1) {
  const plain = text.trim().replace("−", "-").toUpperCase();
  if (!plain) return null;
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+|\d+,\d\d?)(?:E[+-]?\d+)?) ?([KMBT%]?)$/.exec(plain);
  if (!match) return Number.NaN;
  const scale = match[2] === "%" ? 0.01 : (SUFFIXES[match[2]] ?? 1) / per;
  return tidy(Number(match[1].replace(",", ".")) * scale);
}

/**
 * The inverse of `read`.
 * @param {number | null | undefined} value
 * @param {number} [per]
 */
export function written(value, per = 1) {
  if (value == null) return "";
  const figure = tidy(value * per);
  const [suffix, size] = Object.entries(SUFFIXES).findLast(([, size]) => Math.abs(figure) >= size) ?? ["", 1];
  return size > 1e3 ? `${tidy(figure / size)}${suffix}` : String(figure);
}

/** @type {(text: string) => number | null} */
export const readPercent = (text) => read(text, 100);

/** @type {(fraction: number | null | undefined) => string} */
export const writtenPercent = (fraction) => written(fraction, 100);
