/** The ready-made problems to start from. */

import { h } from "../lib/dom.js";

/** @import { Setup } from "./state.js" */

/** @param {Setup} setup */
export function presetCards(setup) {
  const cards = setup.market.choices.presets.map((preset, at) =>
    h(
      "label",
      { class: "option preset" },
      h("input", {
        type: "radio",
        name: "preset",
        checked: preset === setup.preset,
        "aria-label": preset.name,
        "aria-describedby": `preset-${at}`,
        onchange: () => setup.choose(preset),
      }),
      h("b", {}, preset.name),
      h("span", { class: "hint", id: `preset-${at}` }, preset.description),
    ),
  );
  return h("fieldset", {}, h("legend", {}, "Start from"), h("div", { class: "options" }, cards));
}
