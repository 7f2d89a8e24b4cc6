/** Where an objective's figures fall on a bar or an axis. */

/** @import { Figures, Objective } from "../session/types.js" */

/** A span this small beside the figures themselves is solver noise. */
const FLAT = 1e-6;

/** The share of its span by which an end may move before a chart redraws its axis. Less than any axis's margin. */
const SLACK = 0.03;

export class Scale {
  /**
   * @param {Objective} objective
   * @param {number} low
   * @param {number} high
   */
  constructor(objective, low, high) {
    this.objective = objective;
    this.low = low;
    this.high = high;
    this.best = objective.higher_is_better ? high : low;
    this.worst = objective.higher_is_better ? low : high;
    this.flat = !(high - low > FLAT * Math.max(Math.abs(low), Math.abs(high)));
    /** Liquidity spans orders of magnitude. */
    this.logarithmic = objective.shape === "inverse" && low > 0;
  }

  /**
   * @param {Objective} objective
   * @param {Figures[]} points
   */
  static around(objective, points) {
    return new Scale(objective, Infinity, -Infinity).including(points);
  }

  /** @param {Figures[]} points */
  including(points) {
    const figures = points.map((point) => point[this.objective.id]).filter((figure) => figure != null);
    return new Scale(this.objective, Math.min(this.low, ...figures), Math.max(this.high, ...figures));
  }

  /**
   * A position that grows with the figure. A figure with no finite value lies at the top.
   * @param {number | null} figure
   */
  coordinate(figure) {
    return this.logarithmic ? Math.log10(figure ?? this.high) : (figure ?? this.high);
  }

  /**
   * 0 at the lowest figure and 1 at the highest.
   * @param {Figures} figures
   */
  share(figures) {
    if (this.flat) return 0.5;
    const low = this.coordinate(this.low);
    return (this.coordinate(figures[this.objective.id]) - low) / (this.coordinate(this.high) - low);
  }

  /**
   * 0 at the worst end and 1 at the best. An objective that cannot vary is at its best.
   * @param {Figures} figures
   */
  merit(figures) {
    if (this.flat) return 1;
    return this.objective.higher_is_better ? this.share(figures) : 1 - this.share(figures);
  }

  /**
   * The merit, held to the bar.
   * @param {Figures} figures
   */
  place(figures) {
    return Math.min(Math.max(this.merit(figures), 0), 1);
  }

  /**
   * The inverse of `merit`.
   * @param {number} merit
   */
  figureAt(merit) {
    const [worst, best] = [this.coordinate(this.worst), this.coordinate(this.best)];
    const coordinate = worst + merit * (best - worst);
    return this.logarithmic ? 10 ** coordinate : coordinate;
  }

  /**
   * Whether an axis drawn for this scale will do for another.
   * @param {Scale} other
   */
  near(other) {
    if (other.objective !== this.objective || other.logarithmic !== this.logarithmic) return false;
    if (this.flat || other.flat) return this.flat === other.flat;
    const [low, high] = [other.low, other.high].map((end) => this.share({ [this.objective.id]: end }));
    return Math.abs(low) <= SLACK && Math.abs(high - 1) <= SLACK;
  }

  /** The coordinates of an axis's ends, with a margin. */
  range() {
    const [low, high] = [this.coordinate(this.low), this.coordinate(this.high)];
    const margin = 0.06 * (this.flat ? Math.abs(high) || 1 : high - low);
    return [low - margin, high + margin];
  }

  /** A handful of round figures. */
  ticks() {
    const { low, high } = this;
    if (this.flat) return [high];
    if (this.logarithmic && high > 6 * low) {
      const ticks = roundNumbers(
        low,
        high > 300 * low ? [1] : high > 40 * low ? [1, 3] : [1, 2, 5],
        high / low,
      );
      return ticks.filter((tick) => low <= tick && tick <= high);
    }
    const step =
      roundNumbers((high - low) / 7, [1, 2, 5], 10).find((size) => size >= (high - low) / 7) ?? high - low;
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
  }
}

/**
 * Leading digits times powers of ten, ascending, that cover `from` to `from * ratio`.
 * @param {number} from
 * @param {number[]} digits
 * @param {number} ratio
 */
function roundNumbers(from, digits, ratio) {
  const powers = Array.from(
    { length: Math.ceil(Math.log10(ratio)) + 1 },
    (_, index) => Math.floor(Math.log10(from)) + index,
  );
  return powers.flatMap((power) => digits.map((digit) => digit * 10 ** power));
}
