/** Limits on the total weight of a sector, of assets that pass a test, or of a list. */

import { button } from "../forms/controls.js";
import { grouped } from "../forms/grouped.js";
import { read } from "../forms/numbers.js";
import { inWords } from "../forms/words.js";
import { h } from "../lib/dom.js";
import { compact, counted } from "../lib/format.js";
import { field } from "../lib/widgets.js";
import { assetListField } from "./assets.js";
import { checked } from "./checks.js";
import { groupDraft, groupNames, thresholdsOf } from "./draft.js";
import { choiceField, input, numberField, outOfOrder, rowList, SHARE } from "./fields.js";
import { inPercent, span } from "./limits.js";

/** @import { GroupDraft } from "./draft.js" */
/** @import { Setup } from "./state.js" */

const TESTS = Object.entries({ above: "Above", below: "Below", between: "Between", equals: "Equal to" });
const MOST_SECTORS = 30;

/** @type {(value: string, text: string) => [string, string]} */
const pair = (value, text) => [value, text];

/** @param {Setup} setup */
export function groupsSection(setup) {
  const { draft, market } = setup;
  const sectors = (market.labels.get("sector") ?? []).map(({ value }) => value);
  const free = sectors.filter((sector) => !draft.groups.some(({ label }) => label === sector));
  const blank = () =>
    groupDraft(sectors.length ? { attribute: "sector", equals: free[0] ?? sectors[0] } : {}, market);
  function capSectors() {
    // Twice an equal share, so that the caps leave room to steer.
    const max = Math.max(0.25, Math.ceil(40 / sectors.length) / 20);
    draft.groups.push(...free.map((equals) => groupDraft({ attribute: "sector", equals, max }, market)));
    setup.redraw();
  }
  const capping = free.length > 0 && sectors.length > 2 && sectors.length <= MOST_SECTORS;
  return rowList(
    setup,
    "Group",
    draft.groups,
    blank,
    (group, at) => groupFields(setup, group, at),
    capping && button("Cap every sector", capSectors),
  );
}

/**
 * @param {Setup} setup
 * @param {GroupDraft} group
 * @param {number} at
 */
function groupFields(setup, group, at) {
  const { draft, market } = setup;
  const kinds = [
    ...[...market.labels.keys()].map((name) => pair(name, inWords(name))),
    ...market.choices.attributes.map(({ name }) => pair(name, market.attributeLabel(name))),
    pair("", "A list of assets"),
  ];
  function chosen() {
    if (group.name === group.label) group.name = "";
    group.label = market.labels.get(group.attribute)?.[0]?.value ?? "";
  }
  const names = () => groupNames(draft.groups, market);
  const name = checked(
    input(group, "name", { placeholder: "Optional" }),
    () => names().indexOf(names()[at]) < at && "Another group has this name.",
  );
  return [
    h(
      "div",
      { class: "members" },
      choiceField(setup, "Chosen by", group, "attribute", kinds, { chosen }),
      memberFields(setup, group),
    ),
    field("Group name", name),
    numberField("At least", group, "min", { ...SHARE, empty: "0" }),
    numberField("At most", group, "max", {
      ...SHARE,
      empty: "100",
      check: () =>
        (group.min + group.max).trim() ? outOfOrder(group.min, group.max) : "Give a least or a most.",
    }),
  ];
}

/**
 * @param {Setup} setup
 * @param {GroupDraft} group
 */
function memberFields(setup, group) {
  const { attribute, label } = group;
  if (!attribute) return assetListField(setup, "Assets", group.assets, { needed: true });
  const values = setup.market.labels.get(attribute);
  if (!values) return testFields(setup, group);
  const options = values.map(({ value, count }) => pair(value, `${value} (${counted(count, "asset")})`));
  function chosen() {
    if (group.name === label) group.name = "";
  }
  return choiceField(setup, "Which", group, "label", options, { chosen });
}

/**
 * @param {Setup} setup
 * @param {GroupDraft} group
 */
function testFields(setup, group) {
  const { unit, factor: per = 1, min, median, max } = setup.market.attribute(group.attribute) ?? {};
  const [low, middle, high] = [min, median, max].map((value) => compact(per * (value ?? 0)));
  const sides = thresholdsOf(group);
  const empty = () =>
    sides.length > 1 &&
    Number(read(group.above, per)) >= Number(read(group.below, per)) &&
    "Nothing lies between.";
  const fields = sides.map((side, at) =>
    numberField(sides.length > 1 ? inWords(side) : "Value", group, side, {
      unit: unit || undefined,
      needed: () => true,
      hint: at === 0 && median != null && `${low} to ${high}; median ${middle}`,
      check: at === 1 ? empty : undefined,
    }),
  );
  return [choiceField(setup, "Test", group, "test", TESTS), ...fields];
}

/** @param {Setup} setup */
export function groupsSummary({ draft, market }) {
  const names = groupNames(draft.groups, market);
  const told = draft.groups.map(({ min, max }, at) => [
    names[at],
    span(min, max, inPercent) || "no limit yet",
  ]);
  return grouped(told, ([, limit]) => limit).flatMap(([limit, alike]) =>
    alike.length > 2
      ? `${counted(alike.length, "group")}: each ${limit}`
      : alike.map((one) => one.join(": ")),
  );
}
