/** Datasets and codes in words. */

import { counted, day } from "../lib/format.js";

/** What one period of a dataset is called, by its frequency. */
export const PERIODS = {
  daily: "day",
  weekly: "week",
  monthly: "month",
  quarterly: "quarter",
  yearly: "year",
};

/** @type {(code: string) => string} market_cap is "Market cap" */
export const inWords = (code) => code.charAt(0).toUpperCase() + code.slice(1).replaceAll("_", " ");

/** @param {import("../upload/types.js").DatasetSummary} dataset */
export function describeDataset({ asset_count, frequency, start, end, has_volumes }) {
  const dates = start && end ? `${frequency}, ${day(start)} to ${day(end)}` : "means and covariance only";
  return [counted(asset_count, "asset"), dates, has_volumes ? "with volumes" : "no volumes"].join(" · ");
}
