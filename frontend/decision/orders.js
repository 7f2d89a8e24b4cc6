/** The orders, and what rounding did to the portfolio. */

import { h } from "../lib/dom.js";
import { counted, day, fixed, percent } from "../lib/format.js";
import { notice, table } from "../lib/widgets.js";
import { change, sharesText, shortText, titleOf } from "../session/figures.js";
import { weightText } from "../session/holdings.js";
import { save, spreadsheetButtons } from "./files.js";
import { assetLabel } from "./parts.js";

/** @import { Point } from "../session/types.js" */
/** @import { Decision } from "./parts.js" */

/**
 * @typedef {object} Trades
 * @property {{asset: string, shares: number, price: number, price_date: string | null, value: number, cost: number, days: number | null}[]} orders
 * @property {{asset: string, weight: number, target: number}[]} positions
 * @property {number} cash_left
 * @property {number} costs
 * @property {number} wealth
 * @property {number} distance
 * @property {string | null} prices_date
 * @property {Point | null} after
 * @property {{message: string}[]} breaches
 * @property {{code: string, message: string}[]} notices
 */

const COLUMNS = ["Shares", "Price", "Value", "Cost", "Days to trade", "Weight after", "Target"];

/**
 * @param {Decision} decision
 * @param {object} request
 * @param {Trades} trades
 */
export function ordersView(decision, request, trades) {
  const { orders, breaches, prices_date } = trades;
  const outlet = h("div", { class: "outlet" });
  const typed = orders.some((order) => !order.price_date) ? ", or as typed" : "";
  const told = [
    `${counted(orders.length, "order")} for an account of ${fixed(trades.wealth, 2)},`,
    prices_date ? `at the prices of ${day(prices_date)}${typed}.` : "at your prices.",
    `Costs are ${fixed(trades.costs, 2)}, and ${fixed(trades.cash_left, 2)} is left in cash.`,
    `${percent(trades.distance, 2)} of the money misses its target weight.`,
  ];
  return [
    h("p", { role: "status" }, told.join(" ")),
    breaches.length > 0 &&
      notice("warning", "Rounding breaks a limit. ", breaches.map(({ message }) => message).join(" ")),
    ...trades.notices.map(({ code, message }) =>
      code === "stale_prices" ? notice("warning", message) : h("p", { class: "hint" }, message),
    ),
    orders.length > 0 && orderTable(decision, trades),
    trades.after && roundedTable(decision, trades.after),
    h(
      "div",
      { class: "row" },
      spreadsheetButtons("Orders", outlet, (format) => save(`/trades?format=${format}`, request)),
    ),
    outlet,
  ];
}

/** @type {(decision: Decision, trades: Trades) => HTMLElement} */
function orderTable({ session }, { orders, positions }) {
  const after = new Map(positions.map((position) => [position.asset, position]));
  const rows = orders.map(({ asset, shares, price, value, cost, days }) => [
    assetLabel(session, asset),
    h("span", { class: shares > 0 ? "badge success" : "badge warning" }, shares > 0 ? "Buy" : "Sell"),
    sharesText(Math.abs(shares)),
    fixed(price, price < 1 ? 4 : 2),
    fixed(Math.abs(value), 2),
    fixed(cost, 2),
    days === null ? "–" : days < 0.1 ? "<0.1" : fixed(days, 1),
    weightText(after.get(asset)?.weight ?? 0),
    weightText(after.get(asset)?.target ?? 0),
  ]);
  return table("Orders to place", ["Asset", "Side", ...COLUMNS.map((number) => ({ number }))], rows);
}

/** @type {(decision: Decision, after: Point) => HTMLElement} */
function roundedTable({ session, portfolio }, { figures }) {
  const rows = session.objectives.map((objective) => [
    titleOf(objective),
    shortText(objective, portfolio.figures[objective.id]),
    shortText(objective, figures[objective.id]),
    change(objective, portfolio.figures, figures),
  ]);
  const columns = ["Chosen", "After rounding", "Change"].map((number) => ({ number }));
  return h("div", { class: "half" }, table("Objectives after rounding", ["Objective", ...columns], rows));
}
