/** Finding and naming candidates in a session's branching history. */

import { h } from "../lib/dom.js";
import { listed, percent } from "../lib/format.js";
import { describe, pointAt } from "./figures.js";

/** @import { Candidate, Iteration, Mark, Objective, Place, Session, Shortlisted, Values } from "./types.js" */

/** @type {Record<Mark, string>} */
export const MARKS = { improve: "Improve", keep: "Keep", impair: "Give" };

const LETTERS = "ABCDEFGH";

/** @type {(candidate: number) => string} */
export const letterOf = (candidate) => LETTERS[candidate];

/** @type {(iteration: number) => string} */
export const stepName = (iteration) => (iteration === 0 ? "Start" : `Step ${iteration}`);

/** @type {(place: Place) => string} "Step 2 B" */
export const placeName = (place) => `${stepName(place.iteration)} ${letterOf(place.candidate)}`;

/** @type {(session: Session, place: Place) => Candidate} */
export const candidateAt = (session, place) =>
  session.iterations[place.iteration].candidates[place.candidate];

/** @type {(a: Place, b: Place) => boolean} */
export const samePlace = (a, b) => a.iteration === b.iteration && a.candidate === b.candidate;

/** @type {(place: Place) => string} A place as the routes take it. */
export const placeQuery = ({ iteration, candidate }) => `iteration=${iteration}&candidate=${candidate}`;

/** @type {(session: Session, place: Place) => Shortlisted | undefined} */
export const shortlistedAt = (session, place) => session.shortlist.find((entry) => samePlace(entry, place));

/** @param {number} candidate */
export function chip(candidate) {
  return h("span", { class: "chip", style: `--colour: var(--candidate-${candidate})` }, letterOf(candidate));
}

/**
 * The achievement function's q in plain words: 1 guards the worst objective, the largest sums them all.
 * @param {Session} session
 * @param {Candidate} candidate
 */
export function candidateName(session, candidate) {
  const { q } = candidate;
  if (q === null) {
    const { method, candidates = [] } =
      session.iterations.findLast((one) => one.candidates.includes(candidate)) ?? {};
    const share = (candidates.indexOf(candidate) + 1) / (candidates.length + 1);
    return method?.name === "between" ? `${percent(share, 0)} of the way` : "As you asked";
  }
  if (q === 1) return "Balanced";
  return q === session.objectives.length ? "Best in total" : "In between";
}

/**
 * The places of an iteration's candidates, identical ones once.
 * @param {Iteration} iteration
 * @returns {Place[]}
 */
export function distinctPlaces({ number, candidates }) {
  return candidates.flatMap(({ same_as }, candidate) =>
    same_as === null ? [{ iteration: number, candidate }] : [],
  );
}

/**
 * Whether a candidate's figures read the same as those that its step began from.
 * @param {Session} session
 * @param {Place} place
 */
export function stayed(session, place) {
  const { from } = session.iterations[place.iteration];
  const look = (/** @type {Place} */ at) =>
    describe(session.objectives, candidateAt(session, at).portfolio.figures).join();
  return from !== null && look(from) === look(place);
}

/**
 * The candidate to show first: the first that moved.
 * @param {Session} session
 * @param {Iteration} iteration
 */
export function leadingPlace(session, iteration) {
  const places = distinctPlaces(iteration);
  return places.find((place) => !stayed(session, place)) ?? places[0];
}

/**
 * The way from the start to a place, both included.
 * @param {Session} session
 * @param {Place} place
 * @param {number} [most] Only so many of its last steps.
 */
export function pathTo(session, place, most = Infinity) {
  const path = [place];
  let at = session.iterations[place.iteration].from;
  for (; at && path.length <= most; at = session.iterations[at.iteration].from) path.push(at);
  return path.reverse();
}

/**
 * What the investor asked for: "Improve Return; give Risk and Liquidity".
 * @param {Objective[]} objectives
 * @param {Iteration} iteration
 */
export function wishText(objectives, { marks, levels, method }) {
  if (!marks) return method ? methodText(objectives, method) : "No objective favoured";
  const parts = Object.entries(MARKS).flatMap(([mark, word]) => {
    const labels = objectives.filter(({ id }) => marks[id] === mark).map(({ label }) => label);
    return labels.length > 0 ? [`${word} ${listed(labels)}`] : [];
  });
  const levelled =
    levels && Object.keys(levels).length > 0 ? [`Levels: ${valuesText(objectives, levels)}`] : [];
  return [...parts, ...levelled].join(" · ");
}

/** @type {(objectives: Objective[], values: Values) => string} */
const valuesText = (objectives, values) => listed(describe(objectives, pointAt(objectives, values).figures));

/** @type {Record<string, string>} */
const STARTS = { holdings: "current holdings", equal_weight: "equal weights", nadir: "the frontier’s worst" };

/**
 * A starting portfolio, inside a sentence.
 * @param {string | Values} disagreement
 */
export const startName = (disagreement) =>
  (typeof disagreement === "string" && STARTS[disagreement]) || "your values";

/**
 * The portfolio that a step set out to beat, if it did.
 * @param {Objective[]} objectives
 * @param {Iteration} iteration
 */
export function beatenBy(objectives, { method, reference }) {
  if (method?.name !== "utility" || !reference) return undefined;
  return { name: startName(method.disagreement), figures: pointAt(objectives, reference).figures };
}

/**
 * @param {Objective[]} objectives
 * @param {NonNullable<Iteration["method"]>} method
 */
function methodText(objectives, method) {
  const at = (/** @type {Values} */ values) => valuesText(objectives, values);
  /** @type {Record<string, () => string | null>} */
  const texts = {
    asf: () => method.reference && `Aim for ${at(method.reference)}`,
    between: () => `Look between this and ${method.to ? placeName(method.to) : "another portfolio"}`,
    concessions: () =>
      method.boldness == null
        ? `Concede ${method.base_point ? `towards ${at(method.base_point)}` : "in given proportions"}`
        : `Concede, ${percent(method.boldness, 0)} bold`,
    drag: () => {
      const locked = objectives.filter(({ id }) => method.locked.includes(id)).map(({ label }) => label);
      return `Drag to ${at({ [method.objective]: method.level })}${locked.length > 0 ? ` · Lock ${listed(locked)}` : ""}`;
    },
    go_to: () => `Go to ${at(method.point)}`,
    portfolio: () => "Open a given portfolio",
    utility: () =>
      `Beat ${typeof method.disagreement === "string" ? STARTS[method.disagreement] : at(method.disagreement)}`,
  };
  return texts[method.name]?.() ?? `Method: ${method.name.replaceAll("_", " ")}`;
}

/**
 * @param {Session} session
 * @param {Place} place
 */
export function addressOf(session, place) {
  return `#/sessions/${session.id}?step=${place.iteration}&candidate=${letterOf(place.candidate)}`;
}

/**
 * The place that an address names. Failing that, the latest step.
 * @param {Session} session
 * @param {URLSearchParams} query
 * @returns {Place}
 */
export function placeIn(session, query) {
  const iteration = session.iterations[Number(query.get("step") ?? Number.NaN)];
  if (!iteration) return leadingPlace(session, session.iterations[session.iterations.length - 1]);
  const candidate = [...LETTERS].indexOf(query.get("candidate") ?? "");
  if (!iteration.candidates[candidate]) return leadingPlace(session, iteration);
  return { iteration: iteration.number, candidate: iteration.candidates[candidate].same_as ?? candidate };
}

/**
 * The portfolios to measure against: equal weights, and current holdings if any were given.
 * @param {Session} session
 */
export function comparisonsOf({ equal_weight, holdings }) {
  return [
    ...(equal_weight ? [{ name: "Equal weights", symbol: "diamond", figures: equal_weight.figures }] : []),
    ...(holdings ? [{ name: "Current holdings", symbol: "square", figures: holdings.figures }] : []),
  ];
}
