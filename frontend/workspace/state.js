/** One open session: where the investor stands in it, and what they can do there. */

import { api } from "../lib/api.js";
import { go } from "../lib/router.js";
import { addressOf, candidateAt, leadingPlace, placeIn } from "../session/places.js";
import { Scale } from "./scale.js";

/** @import { Frontier, Iteration, Objective, Place, Point, Session } from "../session/types.js" */

export class Workspace {
  /** @type {(() => void)[]} */
  #watchers = [];
  /** @type {Map<string, Promise<Frontier>>} */
  #frontiers = new Map();
  /** @type {{request: string, key: string} | undefined} */
  #unanswered;

  /**
   * @param {Session} session
   * @param {URLSearchParams} query
   * @param {AbortSignal} signal Aborts when the page is left.
   */
  constructor(session, query, signal) {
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
