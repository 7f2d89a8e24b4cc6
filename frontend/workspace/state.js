/** One open session: where the investor stands in it, and what they can do there. */

import { api } from "../lib/api.js";
import { go } from "../lib/router.js";
import { addressOf, candidateAt, leadingPlace, placeIn, placeQuery, samePlace } from "../session/places.js";
import { Scale } from "./scale.js";

/** @import { Box, Figures, Frontier, Iteration, Objective, Place, Point, Session } from "../session/types.js" */

/**
 * What a way to steer shows of a step that is not yet taken.
 * @typedef {object} Sketch
 * @property {Figures} [preview] The bars show it in place of the current portfolio.
 * @property {{name: string, symbol: string, figures: Figures}[]} [spots] Markers on the chart.
 * @property {{name: string, figures: Figures}} [toBeat] The part of the frontier that beats it is shaded.
 * @property {Objective[]} [plane] The chart shows these two objectives, whatever view was chosen.
 * @property {Box} [box]
 * @property {(figures: Figures) => void} [pointAt] Takes a click anywhere on the plane.
 */

export class Workspace {
  /** @type {(() => void)[]} */
  #watchers = [];
  /** @type {(() => void)[]} */
  #sketchWatchers = [];
  /** @type {Map<string, Sketch>} By way to steer. */
  #sketches = new Map();
  #way = "";
  /** @type {Map<string, Promise<Frontier>>} */
  #frontiers = new Map();
  /** @type {{request: string, key: string} | undefined} */
  #unanswered;

  /**
   * @param {Session} session
   * @param {URLSearchParams} query
   * @param {AbortSignal} signal Aborts when the page is left.
   * @param {boolean} readOnly The session is someone else's.
   */
  constructor(session, query, signal, readOnly) {
    this.readOnly = readOnly;
    this.session = session;
    this.signal = signal;
    this.place = placeIn(session, query);
    const portfolios = session.iterations.flatMap(({ candidates }) =>
      candidates.map(({ portfolio }) => portfolio.figures),
    );
    /** From worst to best. The nadir is no bound, so they widen to hold every portfolio seen. */
    this.scales = session.objectives.map((objective) =>
      Scale.around(objective, [session.ideal_figures, session.nadir_figures, ...portfolios]),
    );
  }

  get iteration() {
    return this.session.iterations[this.place.iteration];
  }

  get candidate() {
    return candidateAt(this.session, this.place);
  }

  /** The portfolio that this step was taken from. */
  get previous() {
    return this.iteration.from ? candidateAt(this.session, this.iteration.from).portfolio : undefined;
  }

  /**
   * Calls `draw` now and after every change.
   * @param {() => void} draw
   */
  watch(draw) {
    this.#watchers.push(draw);
    draw();
  }

  /** @returns {Sketch} */
  get sketch() {
    return this.#sketches.get(this.#way) ?? {};
  }

  /**
   * As `watch`, and also whenever the sketch changes, which during a drag is every frame.
   * @param {() => void} draw
   */
  watchSketch(draw) {
    this.#sketchWatchers.push(draw);
    this.watch(draw);
  }

  /** @param {string} way The one whose sketch is shown. */
  steerBy(way) {
    this.#way = way;
    for (const draw of this.#sketchWatchers) draw();
  }

  /**
   * @param {string} way
   * @param {Sketch} sketch
   */
  draw(way, sketch) {
    this.#sketches.set(way, sketch);
    if (way === this.#way) this.steerBy(way);
  }

  /**
   * Moves by way of the address, so that Back and reload work.
   * @param {Place} place
   */
  visit(place) {
    if (!this.signal.aborted) go(addressOf(this.session, place));
  }

  /** @param {URLSearchParams} query */
  async follow(query) {
    // If the steps cannot be fetched, the latest known one is shown.
    if (Number(query.get("step")) >= this.session.iterations.length) await this.#catchUp().catch(() => {});
    if (this.signal.aborted) return;
    this.place = placeIn(this.session, query);
    this.#announce();
  }

  /**
   * Takes a step from the current portfolio and moves to its result.
   * @param {object} wish Marks or a method, as the iterations route takes them.
   */
  async iterate(wish) {
    const { session } = this;
    const body = { from: this.place, ...wish };
    const headers = { "Idempotency-Key": this.#keyFor(JSON.stringify(body)) };
    const iteration = await api.post(`/sessions/${session.id}/iterations`, body, { headers });
    if (iteration.number === session.iterations.length) this.#append([iteration]);
    else await this.#catchUp();
    this.#unanswered = undefined;
    this.visit(leadingPlace(session, iteration));
  }

  /**
   * @param {Place} place
   * @param {string} name
   */
  async shortlist(place, name) {
    this.session.shortlist = (
      await api.put(`/sessions/${this.session.id}/shortlist`, { ...place, name })
    ).items;
    this.#announce();
  }

  /** @param {Place} place */
  async unlist(place) {
    await api.delete(`/sessions/${this.session.id}/shortlist?${placeQuery(place)}`);
    this.session.shortlist = this.session.shortlist.filter((entry) => !samePlace(entry, place));
    this.#announce();
  }

  async decide() {
    await api.put(`/sessions/${this.session.id}/decision`, this.place);
    if (!this.signal.aborted) go(`#/sessions/${this.session.id}/decision`);
  }

  /**
   * The frontier of some of the objectives, fetched once.
   * @param {Objective[]} among
   */
  frontier(among) {
    const { id, objectives } = this.session;
    const query = new URLSearchParams();
    if (among.length < objectives.length) {
      for (const objective of objectives.filter((one) => among.includes(one)))
        query.append("among", objective.id);
    }
    const path = `/sessions/${id}/frontier?${query}`;
    const frontier = this.#frontiers.get(path) ?? this.#fetchFrontier(path);
    this.#frontiers.set(path, frontier);
    return frontier;
  }

  /**
   * @param {string} path
   * @returns {Promise<Frontier>}
   */
  async #fetchFrontier(path) {
    const frontier = await api.get(path, { signal: this.signal }).catch((error) => {
      this.#frontiers.delete(path);
      throw error;
    });
    this.#widen(frontier.points);
    this.#announce();
    return frontier;
  }

  /**
   * A request whose answer was lost keeps its key, so that pressing again does not take the step twice.
   * @param {string} request
   */
  #keyFor(request) {
    if (this.#unanswered?.request !== request) {
      this.#unanswered = { request, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
    }
    return this.#unanswered.key;
  }

  /** Fetches the steps that another tab or a script has taken meanwhile. */
  async #catchUp() {
    const { iterations } = await api.get(`/sessions/${this.session.id}`);
    this.#append(iterations.slice(this.session.iterations.length));
  }

  /** @param {Iteration[]} iterations */
  #append(iterations) {
    this.session.iterations.push(...iterations);
    this.#widen(iterations.flatMap(({ candidates }) => candidates.map(({ portfolio }) => portfolio)));
  }

  /** @param {Point[]} points */
  #widen(points) {
    this.scales = this.scales.map((scale) => scale.including(points.map(({ figures }) => figures)));
  }

  #announce() {
    for (const draw of this.#watchers) draw();
  }
}
