/** The investor's account and terms of trading, which together give the orders. */

import { action, button, select } from "../forms/controls.js";
import { ApiError, api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted, fixed, percent } from "../lib/format.js";
import { remembered } from "../lib/memory.js";
import { go } from "../lib/router.js";
import { act, field, fold, notice, table } from "../lib/widgets.js";
import { sharesText } from "../session/figures.js";
import { holdingsIntake, keptHoldings, readHoldings } from "../session/intake.js";
import { addressOf } from "../session/places.js";
import { numberEntry, numberIn } from "./entries.js";
import { ordersView } from "./orders.js";
import { assetLabel, card } from "./parts.js";

/** @import { Holdings } from "../session/intake.js" */
/** @import { Decision } from "./parts.js" */

/** The set-up form rounds weights to millionths. */
const SAME_WEIGHT = 2e-6;

/** @typedef {[label: string, empty?: string, range?: import("./entries.js").Range]} Term */

/** @type {Record<string, Term>} The fields of the account, with what leaving each empty means. */
const TERMS = {
  deposit: ["Cash to add, or − to withdraw", "0"],
  cost_rate: ["Trading cost (%)", "0", { least: 0, most: 10 }],
  fixed_cost: ["Fee for each order", "0", { least: 0 }],
};

/** @type {Record<string, Term>} Those that few investors need. */
const RARE_TERMS = {
  least_order: ["Smallest order, in money", "No limit", { least: 0 }],
  lot: ["Shares in a lot", "1", { least: 1, whole: true }],
  volume_share: ["Your part of daily volume (%)", "10", { least: 0.0001, most: 100 }],
};

/** @type {import("../forms/controls.js").Options} */
const UNITS = [
  ["whole", "Whole shares"],
  ["fractions", "Fractions"],
];

/** @param {Decision} decision */
export function accountCards(decision) {
  const { session } = decision;
  const [summary, outlet] = [h("div", { class: "stack tight" }), h("div", { class: "outlet" })];
  let holdings = keptHoldings(session.dataset.id).holdings;
  const orders = ordersCard(decision, () => holdings);

  /** @param {Holdings | null} taken */
  function take(taken) {
    holdings = taken;
    const forget = button("Forget them", () => {
      keptHoldings(session.dataset.id).holdings = null;
      fill(intake, holdingsIntake(session.dataset.id, take));
      take(null);
    });
    fill(
      summary,
      taken && heldView(decision, taken),
      taken && h("div", { class: "row" }, steerButton(decision, taken, outlet), forget),
    );
    orders.reset();
  }

  const intake = h("div", {}, holdingsIntake(session.dataset.id, take));
  take(holdings);
  const hint = h(
    "p",
    { class: "hint" },
    "Shares, values or weights. Skip this if you are starting from cash.",
  );
  return [card("What you hold now", hint, intake, summary, outlet), orders.element];
}

/** @type {(decision: Decision, holdings: Holdings) => HTMLElement} */
function heldView({ session }, { weights, shares, cash }) {
  const rows = Object.entries(weights).map(([asset, weight]) => [
    assetLabel(session, asset),
    shares ? sharesText(shares[asset]) : "–",
    percent(weight),
  ]);
  const title = `${counted(rows.length, "holding")} read${cash === null ? "" : `, and ${fixed(cash, 2)} in cash`}`;
  return fold(title, table("Current holdings", ["Asset", { number: "Shares" }, { number: "Weight" }], rows));
}

/**
 * A session's problem never changes, so new holdings make a new session, at the same preferences.
 * @type {(decision: Decision, holdings: Holdings, outlet: Element) => HTMLElement | false}
 */
function steerButton({ session }, { weights }, outlet) {
  const known = session.problem.holdings ?? {};
  const differs = Object.keys({ ...known, ...weights }).some(
    (asset) => !(Math.abs((known[asset] ?? 0) - (weights[asset] ?? 0)) < SAME_WEIGHT),
  );
  async function steer() {
    const carried = await api.post(`/sessions/${session.id}/carry`, { holdings: weights });
    go(addressOf(carried, carried.decision));
  }
  return differs && action("Steer with these holdings on the charts", outlet, steer, "button small");
}

/**
 * @param {Decision} decision
 * @param {() => Holdings | null} held
 */
function ordersCard(decision, held) {
  const { session, portfolio, signal } = decision;
  const typed = remembered(`terms ${session.id}`, /** @type {Record<string, string>} */ ({}));
  const [outlet, result] = [h("div", { class: "outlet" }), h("div", { class: "stack outlet" })];
  const [priceList, worthField] = [h("div", { class: "terms" }), h("div")];
  const prices = fold("Type your own prices", priceList);
  const entry = (/** @type {string} */ key, /** @type {Term} */ [label, empty, range]) => {
    const made = numberEntry(label, typed[key] ?? "", empty, range);
    made.input.oninput = () => Reflect.set(typed, key, made.input.value);
    return { key, label, ...made };
  };
  const [terms, rare] = [TERMS, RARE_TERMS].map((all) =>
    Object.entries(all).map(([key, term]) => entry(key, term)),
  );
  const worth = entry("worth", ["What your holdings and cash are worth", "", { least: 0 }]);
  const units = select(UNITS, typed.units ?? "whole", (value) => Reflect.set(typed, "units", value));
  /** @type {(ReturnType<typeof entry> & {asset: string})[]} */
  let quotes = [];
  let edits = 0;

  /** Orders that no longer answer the form must not be traded, or reported. */
  function outdate() {
    edits += 1;
    decision.account = null;
    fill(result);
  }

  function reset() {
    const assets = Object.keys({ ...portfolio.weights, ...heldWeights() });
    quotes = assets.map((asset) => ({ asset, ...entry(`price ${asset}`, [asset, "Last price"]) }));
    fill(
      priceList,
      quotes.map(({ element }) => element),
    );
    const unsized = !held()?.shares && Object.keys(heldWeights()).length > 0;
    fill(worthField, unsized && worth.element).hidden = !unsized;
    outdate();
  }

  /** @type {() => Record<string, number>} */
  const heldWeights = () => held()?.weights ?? session.problem.holdings ?? {};
  const given = (/** @type {(readonly [string, number | null])[]} */ pairs) =>
    Object.fromEntries(pairs.filter(([, number]) => number !== null));

  async function workOut() {
    outdate();
    const asked = edits;
    const position = held()?.shares ? held() : await sized(session.dataset.id, heldWeights(), worth);
    const account = {
      shares: { ...untouchedShares(held()), ...position?.shares },
      cash: position?.cash ?? 0,
      fractional: units.value === "fractions",
      prices: given(quotes.map(({ asset, input }) => [asset, numberIn(input, `The price of ${asset}`)])),
      ...given([...terms, ...rare].map(({ key, number }) => [key, number()])),
    };
    if (!position && !("deposit" in account)) {
      terms[0].input.focus();
      throw new Error("Say how much to invest under “Cash to add”, or give what you hold now above.");
    }
    const problem = { ...session.problem, ...(held() && { holdings: heldWeights() }) };
    const request = { ...account, dataset: session.dataset.id, weights: portfolio.weights, problem };
    const trades = await api.post("/trades", request, { signal }).catch((error) => {
      if (error instanceof ApiError && error.problem.errors?.[0]?.asset) prices.open = true;
      throw error;
    });
    if (asked !== edits) return;
    decision.account = account;
    const estimated =
      position !== held() && position?.notices.map(({ message }) => notice("warning", message));
    fill(result, estimated, ordersView(decision, request, trades));
  }

  const submit = h("button", { class: "button primary" }, "Work out orders");
  const fields = h(
    "div",
    { class: "terms" },
    worthField,
    terms.map(({ element }) => element),
    field("Trade in", units),
  );
  const more = fold(
    "Lots and order sizes",
    h(
      "div",
      { class: "terms" },
      rare.map(({ element }) => element),
    ),
    h(
      "p",
      { class: "hint" },
      "“Days to trade” assumes that you trade this part of an asset’s volume each day.",
    ),
  );
  more.open = rare.some(({ input }) => input.value);
  const form = h(
    "form",
    { class: "stack tight", oninput: outdate },
    fields,
    more,
    prices,
    h("div", {}, submit),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    act(submit, outlet, workOut);
  };
  const about = h(
    "p",
    { class: "hint" },
    "What to buy and sell to reach this portfolio. Steerfolio places no orders.",
  );
  return { element: card("Orders", about, form, outlet, result), reset };
}

/**
 * Sent with the rest, so that the orders and the report name them.
 * @param {Holdings | null} holdings
 */
const untouchedShares = (holdings) =>
  Object.fromEntries((holdings?.untouched ?? []).map(({ symbol, shares }) => [symbol, shares ?? 0]));

/**
 * Holdings that are known only as weights, in shares.
 * @param {string} dataset
 * @param {Record<string, number>} weights
 * @param {{number: () => number | null}} worth
 * @returns {Promise<Holdings | null>}
 */
async function sized(dataset, weights, worth) {
  if (Object.keys(weights).length === 0) return null;
  const total = worth.number();
  if (total === null)
    throw new Error(
      "Your holdings are known only as weights. Say what they are worth (0 to start from cash), or give shares above.",
    );
  if (total === 0) return null;
  const lines = Object.entries(weights).map(
    ([asset, weight]) => `"${asset.replaceAll('"', '""')}",${weight}`,
  );
  const file = new File([["Symbol,Weight", ...lines].join("\n")], "Your holdings");
  const holdings = await readHoldings(dataset, file, { total, decimal: "." });
  if (!holdings.shares)
    throw new Error(
      "The dataset lacks a price for one of your holdings. Give their shares and values above.",
    );
  return holdings;
}
