/** Numbers and dates as text. The locale is fixed, to agree with the sentences that the server writes. */

/** @type {Map<string, Intl.NumberFormat>} */
const formats = new Map();

/**
 * @param {number} value
 * @param {Intl.NumberFormatOptions} options
 */
function write(value, options) {
  const key = JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options });
  formats.set(key, format);
  return format.format(value).replace("-", "−");
}

/** @type {(value: number, digits?: number) => string} 1,234.5 */
export const fixed = (value, digits = 0) =>
  write(value, { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** @type {(value: number) => string} Three significant digits: 410M, 27.5, 0.00312 */
export const compact = (value) =>
  write(value, { notation: "compact", minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** @type {(fraction: number, digits?: number) => string} 0.125 is 12.5% */
export const percent = (fraction, digits = 1) => `${fixed(100 * fraction, digits)}%`;

/** @type {(count: number, noun: string, plural?: string) => string} 1 asset, 2,534 assets */
export const counted = (count, noun, plural = `${noun}s`) => `${fixed(count)} ${count === 1 ? noun : plural}`;

/** @type {(words: string[]) => string} a, b and c */
export const listed = (words) => new Intl.ListFormat("en-GB").format(words);

/** @type {(date: string) => string} Only September has four letters in en-GB. */
const even = (date) => date.replace("Sept", "Sep");

/** @type {(iso: string) => string} A calendar date, the same in every time zone: 8 Feb 2013 */
export const day = (iso) =>
  even(new Date(iso.slice(0, 10)).toLocaleDateString("en-GB", { dateStyle: "medium", timeZone: "UTC" }));

/** @type {(iso: string) => string} An instant in the reader's time zone: 8 Feb 2013, 14:05 */
export const moment = (iso) =>
  even(new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" }));
