/** Aspirations: a wished-for level of each objective, typed or dragged, attainable or not. */

import { assign, h } from "../../lib/dom.js";
import { remembered } from "../../lib/memory.js";
import { fullText, pointAt, tint } from "../../session/figures.js";
import { gauge, handle } from "../gauge.js";
import { LevelField, mainButton, readableValues, typedValues, wayForm } from "./parts.js";

/** @import { Sketch, Workspace } from "../state.js" */

/**
 * @param {Workspace} workspace
 * @param {(sketch: Sketch) => void} draw
 */
export function aimWay(workspace, draw) {
  const { id, objectives } = workspace.session;
  const draft = remembered(`aim:${id}`, { texts: objectives.map(() => "") });
  const aims = objectives.map((objective, index) => {
    const field = new LevelField(objective, `Wish for ${objective.label}`, "Your wish", show);
    field.input.value = draft.texts[index];
    const slider = handle(`Drag the wish for ${objective.label}`);
    slider.oninput = () => {
      field.figure = workspace.scales[index].figureAt(slider.valueAsNumber);
      show(slider);
    };
    return { field, slider, pin: h("span", { class: "pin" }) };
  });
  const fields = aims.map(({ field }) => field);
  const button = mainButton("Find the nearest portfolio");

  /** @param {unknown} [moving] A slider that stays put: rounding would undo a key's small step. */
  function show(moving) {
    const { portfolio } = workspace.candidate;
    const { figures } = pointAt(objectives, { ...portfolio.values, ...readableValues(fields) });
    for (const [index, { field, slider, pin }] of aims.entries()) {
      const { objective } = field;
      const place = workspace.scales[index].place(figures);
      if (slider !== moving) slider.valueAsNumber = place;
      assign(slider, { "aria-valuetext": fullText(objective, figures[objective.id]) });
      assign(pin, { style: `--at: ${place}` });
      field.input.placeholder = LevelField.text(portfolio.figures[objective.id]);
    }
    draft.texts = fields.map(({ input }) => input.value);
    const wished = draft.texts.some((text) => text.trim());
    assign(button, { "aria-disabled": !wished });
    draw({ spots: wished ? [{ name: "Your wish", symbol: "cross", figures }] : [] });
  }

  const rows = aims.map(({ field, slider, pin }, index) =>
    h(
      "div",
      { class: "objective", style: tint(objectives, index) },
      gauge(workspace, index, pin, slider),
      field.element,
    ),
  );
  workspace.watch(show);
  const controls = h("div", { class: "objectives scroll" }, rows);
  const footer = h("p", { class: "hint reason" }, "Type or drag a wish. Empty means as now.");
  return wayForm({ title: "What would you wish for?", controls, button, footer }, () => {
    const reference = { ...workspace.candidate.portfolio.values, ...typedValues(fields) };
    return workspace.iterate({ method: { name: "asf", reference } });
  });
}
