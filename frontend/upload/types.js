/** The shapes that the dataset routes answer with. The OpenAPI document at /docs describes each field. */

/** @typedef {Record<string, any>} ReadOptions */
/** @typedef {{label: string, options: ReadOptions}} Remedy */
/** @typedef {{code: string, message: string, asset: string | null, date: string | null, file?: string, remedies?: Remedy[]}} Finding */
/** @typedef {{file?: string, row?: number, column?: string | number, message: string, choices?: Remedy[]}} Fault */
/** @typedef {{asset: string, dates: string[], values: (number | null)[]}} Chart */
/** @typedef {{name: string, kind: "number" | "text", known: number, better: string | null, unit: string | null}} Attribute */
/** @typedef {{assets: string[], warnings: Finding[], preview: Preview}} Reading */

/**
 * @typedef {object} DatasetSummary
 * @property {string} id
 * @property {string} name
 * @property {boolean} simulated
 * @property {boolean} archived
 * @property {"daily" | "weekly" | "monthly" | "quarterly" | "yearly"} frequency
 * @property {number} periods_per_year
 * @property {number} asset_count
 * @property {string | null} start
 * @property {string | null} end
 * @property {boolean} has_volumes
 * @property {number} warning_count
 */

/**
 * Only the name is known of a file that could not be read.
 * @typedef {object} FilePreview
 * @property {string} name
 * @property {string} [shape]
 * @property {number} [rows]
 * @property {number} [assets]
 * @property {string | null} [content]
 * @property {string | null} [asset]
 * @property {string | null} [encoding]
 * @property {string | null} [separator]
 * @property {string | null} [decimal]
 * @property {string | null} [date_order]
 * @property {string | null} [return_unit]
 * @property {number} [table]
 * @property {string[]} [tables]
 * @property {{header: string, role: string, example: string}[]} [columns]
 * @property {number} [column_count]
 */

/**
 * @typedef {object} Preview
 * @property {"prices" | "returns" | "moments"} kind
 * @property {number} assets
 * @property {number} dates
 * @property {string | null} first_date
 * @property {string | null} last_date
 * @property {string} frequency
 * @property {boolean} has_volumes
 * @property {string | null} benchmark
 * @property {FilePreview[]} files
 * @property {Attribute[]} attributes
 * @property {{kind: string, name: string, reason: string, file: string | null}[]} left_out
 * @property {Chart[]} charts
 */

export {};
