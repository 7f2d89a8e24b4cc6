/** What the chart shows, whatever the view. */

import { table } from "../../lib/widgets.js";
import { colourOf, shortText, titleOf } from "../../session/figures.js";
import {
  beatenBy,
  candidateAt,
  candidateName,
  comparisonsOf,
  distinctPlaces,
  letterOf,
  pathTo,
  placeName,
} from "../../session/places.js";
import { beating } from "./beating.js";
import { token } from "./plotly.js";

/** @import { Figures, Frontier, Objective, Place } from "../../session/types.js" */
/** @import { Workspace } from "../state.js" */

/** @typedef {ReturnType<typeof sceneOf>} Scene */
/** @typedef {Scene["axes"][number]} Axis */

/** A longer path is a tangle that hides the frontier, and slower to draw with every step. */
export const MOST_STEPS = 30;

/**
 * @param {Workspace} workspace
 * @param {Objective[]} among The objectives to draw, in the order of the axes.
 * @param {Frontier} frontier
 */
export function sceneOf(workspace, among, frontier) {
  const { session } = workspace;
  const spot = (/** @type {Place} */ place) => ({
    place,
    name: placeName(place),
    figures: candidateAt(session, place).portfolio.figures,
  });
  const [comparisons, sketched] = [comparisonsOf(session), workspace.sketch.spots ?? []];
  const others = [...comparisons, ...sketched].map(({ figures }) => figures);
  const axes = among.map((objective) => {
    const index = session.objectives.indexOf(objective);
    const scale = workspace.scales[index].including(others);
    return { objective, scale, colour: token(colourOf(session.objectives, index)) };
  });
  const candidates = distinctPlaces(workspace.iteration).map((place) => ({
    ...spot(place),
    name: `${letterOf(place.candidate)} ${candidateName(session, candidateAt(session, place))}`,
    letter: letterOf(place.candidate),
    current: place.candidate === workspace.place.candidate,
  }));
  // What is drawn last lies on top.
  candidates.sort((a, b) => Number(a.current) - Number(b.current));
  const start = toBeat(workspace);
  const drawn = axes.map(({ scale }) => scale);
  return {
    beats: start
      ? beating(frontier, start.figures, workspace.scales, drawn)
      : { ...frontier, points: [], triangles: [] },
    sketched,
    box: workspace.sketch.box,
    objectives: session.objectives,
    axes,
    frontier,
    comparisons,
    candidates,
    path: pathTo(session, workspace.place, MOST_STEPS).map(spot),
  };
}

/**
 * The starting portfolio of the step that is being prepared, or of the one that led here.
 * @param {Workspace} workspace
 */
export function toBeat({ session, sketch, iteration }) {
  return sketch.toBeat ?? beatenBy(session.objectives, iteration);
}

/**
 * @param {Axis} axis
 * @param {{figures: Figures}[]} spots
 */
export function coordinates({ objective, scale }, spots) {
  return spots.map(({ figures }) => scale.coordinate(figures[objective.id]));
}

/**
 * Turns every triangle anticlockwise in the plane of `u` and `v`. Shading and filling both need one direction.
 * @param {Frontier["triangles"]} triangles
 * @param {number[]} u
 * @param {number[]} v
 */
export function anticlockwise(triangles, u, v) {
  return triangles.map(([a, b, c]) =>
    (u[b] - u[a]) * (v[c] - v[a]) > (u[c] - u[a]) * (v[b] - v[a]) ? [a, b, c] : [a, c, b],
  );
}

/**
 * Everything on the chart as a table.
 * @param {Scene} scene
 */
export function sceneTable({ objectives, candidates, path, comparisons, sketched, frontier }) {
  const spots = [
    ...candidates.toSorted((a, b) => a.place.candidate - b.place.candidate),
    ...path.slice(0, -1).reverse(),
    ...comparisons,
    ...sketched,
    ...frontier.points.map(({ figures }, index) => ({ name: `Frontier point ${index + 1}`, figures })),
  ];
  const rows = spots.map(({ name, figures }) => [
    name,
    ...objectives.map((objective) => shortText(objective, figures[objective.id] ?? null)),
  ]);
  return table(
    "Portfolios on the chart",
    ["Portfolio", ...objectives.map((objective) => ({ number: titleOf(objective) }))],
    rows,
  );
}
