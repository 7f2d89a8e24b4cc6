/** Ask for portfolios between the current one and another. */

import { fill, h } from "../../lib/dom.js";
import { act, field, fold } from "../../lib/widgets.js";
import { distinctPlaces, placeName, samePlace, shortlistedAt } from "../../session/places.js";

/** @import { Place } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

const COUNT = 3;

/** @param {Workspace} workspace */
export function betweenFold(workspace) {
  const { session } = workspace;
  const list = h("select");
  const outlet = h("div", { class: "outlet" });
  const button = h("button", { class: "button", type: "button" }, "Look between");
  const alone = h("p", { class: "hint" }, "There is no other candidate yet. Take a step first.");
  const chooser = h("div", { class: "stack tight" }, field("This portfolio and", list), button);
  /** @type {Place[]} */
  let others = [];
  const element = fold("Between two candidates", chooser, alone, outlet);

  function draw() {
    // The list grows with every step, so it is made only when it can be seen.
    if (!element.open) return;
    const chosen = others[list.selectedIndex];
    others = session.iterations
      .toReversed()
      .flatMap(distinctPlaces)
      .filter((place) => !samePlace(place, workspace.place));
    const options = others.map((place) => {
      const name = [placeName(place), shortlistedAt(session, place)?.name];
      const selected = chosen !== undefined && samePlace(place, chosen);
      return h("option", { selected }, [...new Set(name)].filter(Boolean).join(": "));
    });
    fill(list, options);
    chooser.hidden = others.length === 0;
    alone.hidden = others.length > 0;
  }

  workspace.watch(draw);
  element.ontoggle = draw;
  button.onclick = () =>
    act(button, outlet, () =>
      workspace.iterate({ method: { name: "between", to: others[list.selectedIndex], count: COUNT } }),
    );
  return element;
}
