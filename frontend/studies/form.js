/** The form that starts a study on a session's problem. */

import { select } from "../forms/controls.js";
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { counted, listed, moment } from "../lib/format.js";
import { startJob } from "../lib/jobs.js";
import { go } from "../lib/router.js";
import { act, errorNotice, field, fold, segments } from "../lib/widgets.js";
import { describe } from "../session/figures.js";
import { candidateAt, distinctPlaces, placeIn, placeName } from "../session/places.js";
import { KINDS } from "./kinds.js";

/** @import { Visit } from "../lib/router.js" */
/** @import { Session, SessionSummary } from "../session/types.js" */
/** @import { Option, Options } from "./kinds.js" */

/** @typedef {{element: HTMLElement, read: () => Options}} Fields */

/**
 * @param {SessionSummary[]} sessions
 * @param {Visit} visit
 */
export async function studyForm(sessions, { query, user, signal }) {
  const kinds = user.role === "investor" ? ["exact"] : Object.keys(KINDS);
  let kind = kinds.find((name) => name === query.get("kind")) ?? kinds[0];
  /** @type {Session} */
  let session = await api.get(`/sessions/${query.get("session") ?? sessions[0].id}`, { signal });
  // A session that is shared with the user is not among their own.
  const offered = sessions.some(({ id }) => id === session.id) ? sessions : [session, ...sessions];
  const source = select(
    offered.map(({ id, name, updated_at }) => [id, `${name} · ${moment(updated_at)}`]),
    session.id,
  );
  /** @type {Fields[]} */
  let parts = [];

  const [facts, body, outlet] = [h("span"), h("div", { class: "stack" }), h("div", { class: "outlet" })];
  const button = h("button", { class: "button primary" }, "Start");

  function draw() {
    const { objectives, dataset } = session;
    fill(facts, `${listed(objectives.map(({ label }) => label))}, on ${dataset.name}.`);
    parts = [optionFields(KINDS[kind].options)];
    if (kind === "exact") parts.unshift(placeField(session, query));
    if (kind === "posterior") parts.push(alphaFields(session));
    const elements = parts.map(({ element }) => element);
    fill(body, h("p", { class: "muted" }, KINDS[kind].about), elements);
    fill(outlet);
  }

  source.onchange = async () => {
    try {
      const chosen = await api.get(`/sessions/${source.value}`, { signal });
      if (chosen.id !== source.value) return;
      session = chosen;
      draw();
    } catch (error) {
      source.value = session.id;
      fill(outlet, errorNotice(error));
    }
  };

  /** @param {SubmitEvent} event */
  function submit(event) {
    event.preventDefault();
    act(button, outlet, async () => {
      const options = Object.assign({}, ...parts.map(({ read }) => read()));
      go(`#/studies/${(await startJob({ kind, session: session.id, options })).id}`);
    });
  }

  const labels = kinds.map((name) => /** @type {const} */ ([name, KINDS[name].label]));
  const switcher = segments("Kind of study", labels, kind, (chosen) => {
    kind = chosen;
    draw();
  });
  draw();
  return h(
    "form",
    { class: "card stack", "aria-label": "New study", onsubmit: submit },
    field("The problem of the session", source, facts),
    kinds.length > 1 && switcher,
    body,
    outlet,
    h("div", { class: "row" }, button),
  );
}

/** @param {string} [placeholder] */
const numberInput = (placeholder) => h("input", { type: "number", step: "any", min: 0, placeholder });

/**
 * @param {Option[]} options
 * @returns {Fields}
 */
function optionFields(options) {
  const fields = options.map((option) => {
    const control = option.choices ? select(option.choices) : numberInput(option.usual);
    return { ...option, control, box: field(option.label, control, option.hint) };
  });
  const valuesOf = (/** @type {typeof fields} */ some) =>
    Object.fromEntries(
      some
        .filter(({ control }) => control.value !== "")
        .map(({ name, choices, control }) => [name, choices ? control.value : Number(control.value)]),
    );
  function hideUnused() {
    for (const { when, box, control } of fields) {
      control.disabled = when ? !when(valuesOf(fields)) : false;
      box.hidden = control.disabled;
    }
  }
  const [usual, more] = [false, true].map((folded) =>
    fields.filter((option) => Boolean(option.more) === folded).map(({ box }) => box),
  );
  hideUnused();
  return {
    element: h(
      "div",
      { class: "stack", onchange: hideUnused },
      h("div", { class: "grid study-options" }, usual),
      more.length > 0 && fold("More options", h("div", { class: "grid study-options" }, more)),
    ),
    read: () => valuesOf(fields.filter(({ control }) => !control.disabled)),
  };
}

/**
 * @param {Session} session
 * @param {URLSearchParams} query
 * @returns {Fields}
 */
function placeField(session, query) {
  const asked = {
    iteration: Number(query.get("iteration") ?? "-"),
    candidate: Number(query.get("candidate")),
  };
  const known =
    query.get("session") === session.id && session.iterations[asked.iteration]?.candidates[asked.candidate];
  const first = known ? asked : (session.decision ?? placeIn(session, new URLSearchParams()));
  const shown = { ...first, candidate: candidateAt(session, first).same_as ?? first.candidate };
  const choices = session.iterations.flatMap(distinctPlaces).map((place) => {
    const { figures, status } = candidateAt(session, place).portfolio;
    const proven = status === "optimal" ? " (already proven)" : "";
    return /** @type {const} */ ([
      JSON.stringify(place),
      `${placeName(place)}: ${describe(session.objectives, figures).join(", ")}${proven}`,
    ]);
  });
  const control = select(choices, JSON.stringify(shown));
  return { element: field("Portfolio", control), read: () => ({ from: JSON.parse(control.value) }) };
}

/**
 * @param {Session} session
 * @returns {Fields}
 */
function alphaFields({ objectives }) {
  const inputs = objectives.map(() => numberInput());
  const boxes = objectives.map(({ label }, at) => field(`Weight of ${label}`, inputs[at]));
  const hint = `Leave all ${counted(inputs.length, "field")} empty to let the data choose. Otherwise an empty one is 0.`;
  const alpha = () => Object.fromEntries(objectives.map(({ id }, at) => [id, Number(inputs[at].value)]));
  return {
    element: fold(
      "Fix the weights of the objectives",
      h("p", { class: "hint" }, hint),
      h("div", { class: "grid study-options" }, boxes),
    ),
    read: () => (inputs.some(({ value }) => value !== "") ? { alpha: alpha() } : {}),
  };
}
