/** The session's title, and the sentence that tells the current step. */

import { shareButton } from "../accounts/sharing.js";
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { setTitle } from "../lib/router.js";
import { act, confirmed, field, notice, simulatedBadge } from "../lib/widgets.js";
import { basisText, proofText } from "../session/caveats.js";
import { change } from "../session/figures.js";
import {
  beatenBy,
  candidateName,
  chip,
  placeName,
  placeQuery,
  shortlistedAt,
  stepName,
} from "../session/places.js";
import { compareButton } from "./shortlist.js";

/** @import { Workspace } from "./state.js" */

/** Where layout.css has one column. */
const STACKED = matchMedia("(max-width: 760px)");

/**
 * @param {Workspace} workspace
 * @param {import("../lib/router.js").User} user
 */
export function titleBar(workspace, user) {
  const { session, readOnly } = workspace;
  const title = h("h1");
  const outlet = h("div", { class: "outlet" });
  const showName = () => {
    fill(title, session.name);
    setTitle(session.name);
  };
  const rename = h("button", { class: "button quiet small", type: "button" }, "Rename");
  rename.onclick = async () => {
    const input = h("input", { value: session.name, required: true });
    if (!(await confirmed("Rename this session", field("Name", input), "Save", "primary"))) return;
    await act(rename, outlet, async () => {
      session.name = (await api.patch(`/sessions/${session.id}`, { name: input.value })).name;
      showName();
    });
  };
  showName();
  const link = (/** @type {string} */ href, /** @type {string} */ text) =>
    h("a", { class: "button quiet small", href }, text);
  const actions = [
    session.decision &&
      link(`#/sessions/${session.id}/decision`, readOnly ? "The decision" : "Your decision"),
    session.forked_from && link(`#/sessions/${session.forked_from}`, "Earlier problem"),
    user.role !== "investor" && link(`#/studies?session=${session.id}`, "Studies"),
    !readOnly && rename,
    shareButton(session, user, "button quiet small"),
    compareButton(workspace),
    !readOnly &&
      h(
        "a",
        {
          class: "button small",
          href: `#/setup?fork=${session.id}`,
          title: "Starts a new session and keeps this one",
        },
        "Change the problem",
      ),
  ];
  const source = session.name === session.dataset.name ? "" : `${session.dataset.name}. `;
  return h(
    "div",
    { class: "title-bar" },
    title,
    session.dataset.simulated && simulatedBadge(),
    h("p", { class: "hint" }, source, basisText(session)),
    h("div", { class: "row" }, actions),
    outlet,
  );
}

/** @param {Workspace} workspace */
export function headline(workspace) {
  const element = h("div", { class: "headline", role: "status" });
  let told = "";
  let steps = workspace.session.iterations.length;
  workspace.watch(() => {
    const { session, place, iteration, candidate } = workspace;
    const name = shortlistedAt(session, place)?.name;
    // Filling it again would make a screen reader say it again.
    if (told === placeName(place) + name) return;
    told = placeName(place) + name;
    const origin = iteration.from && `from ${placeName(iteration.from)}`;
    const kind = name && name !== placeName(place) ? name : candidateName(session, candidate);
    const context = [stepName(place.iteration), kind, origin].filter(Boolean).join(" · ");
    const sentence =
      candidate.sentence ??
      `A neutral start, with no objective favoured.${workspace.readOnly ? "" : " Mark what you would like to change."}`;
    const caution = proofText(candidate.portfolio);
    const exact = `#/studies?session=${session.id}&kind=exact&${placeQuery(place)}`;
    fill(
      element,
      chip(place.candidate),
      h(
        "div",
        {},
        h("p", { class: "hint" }, context),
        h("p", { class: "sentence" }, sentence),
        gains(workspace),
        caution && h("p", { class: "small caution" }, caution, " ", h("a", { href: exact }, "Solve exactly")),
      ),
      iteration.message && notice("warning", iteration.message),
    );
    // On a phone the sentence lies below the button that brought it.
    if (session.iterations.length > steps && STACKED.matches) element.scrollIntoView({ block: "nearest" });
    steps = session.iterations.length;
  });
  return element;
}

/**
 * The sentence tells the change since the last step. After "Beat my portfolio", what counts is the gain.
 * @param {Workspace} workspace
 */
function gains({ session: { objectives }, iteration, candidate }) {
  const start = beatenBy(objectives, iteration);
  if (!start) return null;
  const changes = objectives.map((objective, index) => [
    `${index > 0 ? " · " : ""}${objective.label} `,
    change(objective, start.figures, candidate.portfolio.figures),
  ]);
  return h("p", { class: "gains" }, h("b", {}, `Against ${start.name}: `), changes);
}
