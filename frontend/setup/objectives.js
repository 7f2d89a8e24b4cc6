/** What to steer by. */

import { select } from "../forms/controls.js";
import { h } from "../lib/dom.js";
import { checked } from "./checks.js";
import { isFilled } from "./draft.js";
import { explainedField, numberField } from "./fields.js";
import { subjectOf } from "./market.js";

/** @import { Offer } from "./market.js" */
/** @import { Setup } from "./state.js" */

const [FEWEST, MOST] = [2, 8];
const DIRECTIONS = Object.entries({ max: "Higher is better", min: "Lower is better" });

/** @param {Setup} setup */
export function objectivesSection(setup) {
  const { draft, market } = setup;
  const unoffered = draft.objectives
    .filter((id) => !market.offers.some((offer) => subjectOf(offer.id) === subjectOf(id)))
    .map((id) => ({ id, label: id, description: "", needs_holdings: false }));
  const options = [...market.offers, ...unoffered].map((offer, at) => option(setup, offer, at));
  return [
    h("p", { class: "hint" }, `Choose ${FEWEST} to ${MOST}. Three or four are easiest to weigh up.`),
    h("div", { class: "options" }, options),
    h("div", { class: "fields wide outlet" }, liquidityField(setup), tailField(setup)),
  ];
}

/**
 * @param {Setup} setup
 * @param {Offer} offer
 * @param {number} at
 */
function option(setup, offer, at) {
  const { draft, market } = setup;
  const label = market.labelOf(offer.id);
  const chosen = draft.objectives.find((id) => subjectOf(id) === subjectOf(offer.id));
  /** @param {string[]} objectives */
  function set(objectives) {
    draft.objectives = objectives;
    setup.redraw();
  }
  const box = h("input", {
    type: "checkbox",
    checked: chosen !== undefined,
    "aria-describedby": `objective-${at}`,
    onchange: () =>
      set(chosen ? draft.objectives.filter((id) => id !== chosen) : [...draft.objectives, offer.id]),
  });
  function fault() {
    const count = draft.objectives.length;
    if (count < FEWEST && at === 0) return `Choose at least ${FEWEST} objectives.`;
    if (count > MOST && chosen === draft.objectives.at(-1)) return `Choose at most ${MOST} objectives.`;
    const lacking = chosen && offer.needs_holdings && !draft.holdings.some(isFilled);
    return lacking && "Add your current holdings below, or untick this.";
  }
  const subject = subjectOf(offer.id);
  const direction =
    chosen &&
    subject !== offer.id &&
    select(
      DIRECTIONS,
      chosen.slice(0, 3),
      (side) => set(draft.objectives.map((id) => (id === chosen ? side + subject : id))),
      { "aria-label": `Direction of ${label}` },
    );
  const description = direction ? offer.description.replace(/; \w+ is better\.$/, ".") : offer.description;
  return h(
    "div",
    { class: "option field" },
    h("label", {}, checked(box, fault), h("b", {}, label)),
    h("span", { class: "hint", id: `objective-${at}` }, description),
    direction,
  );
}

/** @param {Setup} setup */
function liquidityField(setup) {
  if (!setup.draft.objectives.includes("illiquidity")) return null;
  return explainedField(setup, "Measure liquidity by", setup.draft, "liquidity", [
    ["value", "Money traded", "Price times volume, which compares fairly across assets."],
    ["shares", "Shares traded", "Volume alone, which favours assets with a low price."],
  ]);
}

/** @param {Setup} setup */
function tailField({ draft }) {
  if (!draft.objectives.includes("cvar")) return null;
  return numberField("Level of the tail loss", draft, "cvarLevel", {
    unit: "%",
    least: 0.01,
    most: 99.99,
    needed: () => true,
    hint: "At 95%, it is the average loss in the worst 5% of periods.",
  });
}

/** @param {Setup} setup */
export function objectivesSummary({ draft, market }) {
  const told = draft.objectives.map((id) => {
    const offers = market.choices.objectives.filter((offer) => subjectOf(offer.id) === subjectOf(id));
    const usual = offers.length === 1 && offers[0].id === id;
    return market.labelOf(id) + (usual ? "" : ` (${id.startsWith("max") ? "higher" : "lower"})`);
  });
  return [told.join(", ") || "None chosen"];
}
