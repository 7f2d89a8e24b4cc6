/** The kinds of study, and the options that the form offers. An empty field leaves the server's default. */

/** @typedef {Record<string, any>} Options */

/**
 * @typedef {object} Option
 * @property {string} name
 * @property {string} label
 * @property {string} [hint]
 * @property {string} [usual] What an empty number field stands for.
 * @property {[value: string, text: string][]} [choices] Makes it a menu.
 * @property {(options: Options) => boolean} [when]
 * @property {boolean} [more] Kept in the fold.
 */

/** @typedef {{label: string, title: string, about: string, options: Option[]}} Kind */

/** @type {Record<string, string>} */
export const METHODS = {
  adjustable_weights: "Adjustable weights",
  grid: "Grid of weights",
  nsga2: "NSGA-II",
  mocell: "MOCell",
  fastpga: "FastPGA",
  abyss: "AbYSS",
};

/** @type {(options: Options) => boolean} */
const searches = ({ method }) => Boolean(method) && !["adjustable_weights", "grid"].includes(method);

const POINTS = { name: "points", label: "Portfolios", usual: "100", hint: "The most on one frontier." };
const EVALUATIONS = {
  name: "evaluations",
  label: "Evaluations",
  usual: "25000",
  hint: "Portfolios tried in each run.",
};
const SEED = {
  name: "seed",
  label: "Seed",
  usual: "0",
  hint: "The same seed gives the same result.",
  more: true,
};

/** @type {Record<string, Kind>} */
export const KINDS = {
  frontier: {
    label: "Frontier",
    title: "Frontier",
    about: "Trace the best trade-offs, by exact solves or by an evolutionary search.",
    options: [
      {
        name: "method",
        label: "Method",
        choices: [["", "The best for this problem"], ...Object.entries(METHODS)],
      },
      POINTS,
      { ...EVALUATIONS, when: searches },
      { name: "runs", label: "Runs", usual: "1", hint: "Their fronts are merged.", when: searches },
      SEED,
    ],
  },
  comparison: {
    label: "Comparison",
    title: "Comparison of methods",
    about: "See which of five methods traces this problem’s frontier best. The searches suit tens of assets.",
    options: [
      EVALUATIONS,
      { name: "runs", label: "Runs", usual: "10", hint: "Of each search." },
      POINTS,
      SEED,
    ],
  },
  posterior: {
    label: "Posterior",
    title: "Posterior over portfolios",
    about: "Let the data weigh the objectives, and see how likely each asset is to be held.",
    options: [
      {
        name: "sampler",
        label: "Sampler",
        choices: [
          ["smc", "Sequential Monte Carlo"],
          ["metropolis", "Metropolis-Hastings"],
        ],
      },
      { name: "particles", label: "Particles", usual: "2048", when: ({ sampler }) => sampler === "smc" },
      { name: "iterations", label: "Iterations", usual: "3000", when: ({ sampler }) => sampler !== "smc" },
      { name: "groups", label: "Groups", usual: "8", hint: "Their disagreement measures the error." },
      {
        name: "density",
        label: "Density",
        choices: [
          ["exponential", "Exponential"],
          ["gamma", "Gamma"],
        ],
        more: true,
      },
      {
        name: "h",
        label: "Sharpness h",
        usual: "Automatic",
        when: ({ density }) => density !== "gamma",
        more: true,
      },
      { name: "a", label: "Shape a", usual: "0.01", when: ({ density }) => density === "gamma", more: true },
      { name: "b", label: "Rate b", usual: "0.0001", when: ({ density }) => density === "gamma", more: true },
      {
        name: "prior",
        label: "Prior on holdings",
        choices: [
          ["flat", "Flat"],
          ["normal", "Normal"],
          ["lasso", "Lasso"],
          ["dirichlet", "Dirichlet"],
        ],
        more: true,
      },
      {
        name: "prior_scale",
        label: "Scale of the prior",
        usual: "1",
        when: ({ prior }) => prior === "normal" || prior === "lasso",
        more: true,
      },
      {
        name: "concentration",
        label: "Concentration",
        usual: "0.5",
        when: ({ prior }) => prior === "dirichlet",
        more: true,
      },
      SEED,
    ],
  },
  exact: {
    label: "Exact solve",
    title: "Exact solve",
    about:
      "Under limits on the number or size of holdings, steering uses a quick search. This proves a portfolio the best, or finds a better one.",
    options: [
      { name: "seconds", label: "Seconds", usual: "60", hint: "After this long, the best so far is shown." },
      {
        name: "solver",
        label: "Solver",
        choices: [
          ["", "The best for this problem"],
          ["highs", "HiGHS"],
          ["scip", "SCIP"],
          ["gurobi", "Gurobi"],
        ],
      },
    ],
  },
};
