/** The shapes that the session routes answer with. The OpenAPI document at /docs describes each field. */

/** @typedef {Record<string, number | null>} Figures In human units by objective id; null where not finite. */
/** @typedef {Record<string, number>} Values Per return period, by objective id. */
/** @typedef {{values: Values, figures: Figures}} Point */
/** @typedef {"improve" | "keep" | "impair"} Mark */
/** @typedef {{iteration: number, candidate: number}} Place One candidate of one iteration. */
/** @typedef {{id: string, name: string, simulated: boolean, asset_count: number, frequency: import("../upload/types.js").DatasetSummary["frequency"]}} Dataset */
/** @typedef {{objectives: string[], points: Point[], triangles: [number, number, number][], gaps?: boolean}} Frontier */
/** @typedef {{lower: Values, upper: Values, origin: Values, tau: Values}} Box */
/** @typedef {Place & {name: string}} Shortlisted */

/**
 * @typedef {object} Objective
 * @property {string} id
 * @property {string} label
 * @property {string} unit
 * @property {boolean} higher_is_better
 * @property {"linear" | "root" | "inverse"} shape
 * @property {number} factor
 */

/**
 * @typedef {Point & {
 *   weights: Record<string, number>, status: "optimal" | "feasible", gap: number, solver: string, binding: string[],
 * }} Portfolio
 */

/** @typedef {{q: number | null, portfolio: Portfolio, sentence: string | null, same_as: number | null}} Candidate */

/**
 * @typedef {object} Iteration
 * @property {number} number
 * @property {Place | null} from
 * @property {Record<string, Mark> | null} marks
 * @property {number | null} step
 * @property {string | null} rule
 * @property {Values | null} levels
 * @property {({name: string} & Record<string, any>) | null} method
 * @property {Values | null} reference
 * @property {Record<string, number> | null} lambda
 * @property {Candidate[]} candidates
 * @property {string | null} message
 */

/**
 * @typedef {object} SessionBase
 * @property {string} id
 * @property {string} name
 * @property {{id: string, username: string}} owner
 * @property {string} updated_at
 * @property {string | null} forked_from
 * @property {Dataset} dataset
 * @property {Objective[]} objectives
 * @property {Place | null} decision
 */

/** @typedef {SessionBase & {iteration_count: number}} SessionSummary */

/**
 * @typedef {SessionBase & {
 *   problem: Record<string, any>, nadir: Values, shortlist: Shortlisted[],
 *   ideal_figures: Figures, nadir_figures: Figures,
 *   window: {start: string, end: string, returns: number} | null,
 *   notices: {code: string, message: string}[],
 *   equal_weight: Point | null, holdings: Point | null,
 *   assets: Record<string, {name: string | null, sector: string | null}>,
 *   iterations: Iteration[],
 * }} Session
 */

export {};
