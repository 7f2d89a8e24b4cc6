/** A problem as it is typed, in percent and per year, and the way to and from the API's Problem. */

import { read, readPercent, written, writtenPercent } from "../forms/numbers.js";

/** @import { Market, Problem } from "./market.js" */

/** @typedef {ReturnType<typeof draftOf>} Draft Plain JSON with numbers as text, so half-typed ones are kept. */
/** @typedef {{chosen: string[], typed: string}} AssetList `typed` is what has not been matched to assets. */
/** @typedef {ReturnType<typeof groupDraft>} GroupDraft */
/** @typedef {{asset: string, weight: string}} HoldingDraft */
/** @typedef {{asset: string, least: string, most: string}} BoundDraft */
/** @typedef {{asset: string, value: string, versus: string, confidence: string}} ViewDraft */

/** @type {(assets?: string[] | null) => AssetList} */
const assetList = (assets) => ({ chosen: [...(assets ?? [])], typed: "" });

/** @type {(row: Record<string, string>) => boolean} A row with nothing typed in it is ignored. */
export const isFilled = ({ confidence, ...typed }) => Object.values(typed).some((text) => text.trim());

/** @type {(rows: HoldingDraft[]) => number} */
export const heldShare = (rows) => rows.reduce((sum, { weight }) => sum + (readPercent(weight) || 0), 0);

/** @type {(weights: Record<string, number>) => HoldingDraft[]} */
export const holdingRows = (weights) =>
  Object.entries(weights).map(([asset, weight]) => ({ asset, weight: writtenPercent(weight) }));

/**
 * @param {Problem} problem
 * @param {Market} market
 */
export function draftOf(problem, market) {
  const { constraints, estimator } = problem;
  const perYear = estimator.yearly ? 1 : market.dataset.periods_per_year / problem.horizon;
  return {
    objectives: /** @type {string[]} */ ([...problem.objectives]),
    liquidity: String(problem.liquidity),
    cvarLevel: writtenPercent(problem.cvar_level),
    missing: String(problem.missing),
    start: String(problem.start ?? ""),
    end: String(problem.end ?? ""),
    horizon: written(problem.horizon),
    assets: assetList(problem.assets),
    holdings: holdingRows(problem.holdings ?? {}),
    max_weight: writtenPercent(constraints.max_weight),
    min_position: writtenPercent(constraints.min_position),
    max_turnover: writtenPercent(constraints.max_turnover),
    min_assets: written(constraints.min_assets),
    max_assets: written(constraints.max_assets),
    exclude: assetList(constraints.exclude),
    bounds: Object.entries(constraints.bounds).map(([asset, [least, most]]) => ({
      asset,
      least: writtenPercent(least || null),
      most: writtenPercent(most < 1 ? most : null),
    })),
    groups: /** @type {Problem[]} */ (constraints.groups).map((group) => groupDraft(group, market)),
    mean: estimator.mean_attribute ? "attribute" : String(estimator.mean),
    meanAttribute: String(estimator.mean_attribute ?? ""),
    meanSpan: estimator.mean_attribute && !estimator.yearly ? "period" : "year",
    covariance: String(estimator.covariance),
    halfLife: written(estimator.half_life),
    views: /** @type {Problem[]} */ (estimator.views).map((view) => ({
      asset: String(view.asset),
      value: writtenPercent(view.value * perYear),
      versus: String(view.versus ?? ""),
      confidence: writtenPercent(view.confidence),
    })),
  };
}

/**
 * A group by list has no `attribute`. `label` is the text to equal, and `equals` the number.
 * @param {Problem} group
 * @param {Market} market
 */
export function groupDraft({ name, assets, attribute, equals, above, below, min, max }, market) {
  const per = market.factorOf(attribute);
  const range = below == null ? "above" : above == null ? "below" : "between";
  return {
    name: String(name ?? ""),
    attribute: String(attribute ?? ""),
    assets: assetList(assets),
    label: typeof equals === "string" ? equals : "",
    test: typeof equals === "number" ? "equals" : range,
    equals: written(typeof equals === "number" ? equals : null, per),
    above: written(above, per),
    below: written(below, per),
    min: writtenPercent(min),
    max: writtenPercent(max),
  };
}

/**
 * The name of each group. One with none is named for what it holds.
 * @param {GroupDraft[]} groups
 * @param {Market} market
 */
export function groupNames(groups, market) {
  const taken = new Set(groups.map(({ name }) => name.trim()));
  return groups.map((group) => {
    if (group.name.trim()) return group.name.trim();
    const plain = membership(group, market);
    let name = plain;
    for (let copy = 2; taken.has(name); copy += 1) name = `${plain} ${copy}`;
    taken.add(name);
    return name;
  });
}

/**
 * @param {GroupDraft} group
 * @param {Market} market
 */
function membership({ attribute, label, test, equals, above, below }, market) {
  if (!attribute) return "Listed assets";
  if (market.labels.has(attribute)) return label;
  const told = { equals: `of ${equals}`, above: `above ${above}`, below: `below ${below}` }[test];
  return `${market.attributeLabel(attribute)} ${told ?? `${above} to ${below}`}`.trim();
}

/**
 * @param {Draft} draft One in which the form finds no fault.
 * @param {Market} market
 * @returns {Problem}
 */
export function problemOf(draft, market) {
  const holdings = draft.holdings
    .filter(isFilled)
    .map(({ asset, weight }) => [market.find(asset), readPercent(weight)]);
  const horizon = read(draft.horizon) ?? 1;
  return {
    dataset: market.dataset.id,
    objectives: draft.objectives,
    horizon,
    start: draft.start || null,
    end: draft.end || null,
    assets: draft.assets.chosen.length ? draft.assets.chosen : null,
    holdings: holdings.length ? Object.fromEntries(holdings) : null,
    liquidity: draft.liquidity,
    ...(draft.objectives.includes("cvar") && { cvar_level: readPercent(draft.cvarLevel) }),
    missing: draft.missing,
    estimator: estimatorOf(draft, market, horizon),
    constraints: constraintsOf(draft, market),
  };
}

/**
 * Views are typed per year. They go per return period only beside an attribute that is.
 * @param {Draft} draft
 * @param {Market} market
 * @param {number} horizon
 */
function estimatorOf(draft, market, horizon) {
  const own = draft.mean === "attribute";
  const yearly = !own || draft.meanSpan === "year";
  const perYear = yearly ? 1 : market.dataset.periods_per_year / horizon;
  return {
    mean: draft.mean,
    mean_attribute: own ? draft.meanAttribute : null,
    covariance: draft.covariance,
    half_life: draft.covariance === "exponential" ? read(draft.halfLife) : null,
    yearly,
    views: draft.views.filter(isFilled).map((view) => ({
      asset: market.find(view.asset),
      value: Number(readPercent(view.value)) / perYear,
      versus: view.versus.trim() ? market.find(view.versus) : null,
      confidence: readPercent(view.confidence),
    })),
  };
}

/**
 * @param {Draft} draft
 * @param {Market} market
 */
function constraintsOf(draft, market) {
  const names = groupNames(draft.groups, market);
  const bounds = draft.bounds
    .filter(isFilled)
    .map(({ asset, least, most }) => [market.find(asset), [readPercent(least) ?? 0, readPercent(most) ?? 1]]);
  return {
    max_weight: readPercent(draft.max_weight),
    min_position: readPercent(draft.min_position),
    max_turnover: readPercent(draft.max_turnover),
    min_assets: read(draft.min_assets),
    max_assets: read(draft.max_assets),
    exclude: draft.exclude.chosen,
    bounds: Object.fromEntries(bounds),
    groups: draft.groups.map((group, at) => ({
      name: names[at],
      ...membersOf(group, market),
      min: readPercent(group.min),
      max: readPercent(group.max),
    })),
  };
}

/** @type {(group: GroupDraft) => ("equals" | "above" | "below")[]} The numbers that a group's test uses. */
export const thresholdsOf = ({ test }) =>
  test === "between" ? ["above", "below"] : [/** @type {"equals" | "above" | "below"} */ (test)];

/**
 * @param {GroupDraft} group
 * @param {Market} market
 */
function membersOf(group, market) {
  const { attribute } = group;
  if (!attribute) return { assets: group.assets.chosen };
  if (market.labels.has(attribute)) return { attribute, equals: group.label };
  const tests = thresholdsOf(group).map((side) => [side, read(group[side], market.factorOf(attribute))]);
  return { attribute, ...Object.fromEntries(tests) };
}
