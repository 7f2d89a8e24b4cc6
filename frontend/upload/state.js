/** An upload in the making: its files, the corrections made so far, and how the server reads them. */

import { grouped } from "../forms/grouped.js";
import { signedIn } from "../lib/api.js";
import { send } from "./send.js";

/** @import { Finding, Reading, ReadOptions, Remedy } from "./types.js" */

/** @typedef {Remedy & {subject?: string}} Correction A later one replaces an earlier one on the same subject. */

/**
 * Joins options: objects by key, lists end to end, and otherwise the last wins.
 * @param {any[]} values
 * @returns {any}
 */
export function merged(values) {
  const last = values.at(-1);
  if (Array.isArray(last)) return values.flat();
  if (last === null || typeof last !== "object") return last;
  const entries = values.flatMap((options) => Object.entries(options));
  return Object.fromEntries(
    grouped(entries, ([key]) => key).map(([key, alike]) => [key, merged(alike.map(([, value]) => value))]),
  );
}

/** @type {(name: string, file: File) => boolean} Sheets and members are named "book.xlsx/Sheet1". */
export const isPartOf = (name, file) => name === file.name || name.startsWith(`${file.name}/`);

export class Upload extends EventTarget {
  /** @type {File[]} */
  files = [];
  /** @type {Correction[]} */
  corrections = [];
  /** @type {ReadOptions} */
  options = {};
  /** @type {Reading | null} The last that succeeded. It is current unless `busy` or `refusal` is set. */
  reading = null;
  /** @type {unknown} */
  refusal = null;
  /** @type {"reading" | "saving" | null} */
  busy = null;
  /** @type {string[]} The names of the files that the last change replaced. */
  replaced = [];
  /** The share of the bytes that have been sent. */
  sent = 0;
  /** @type {WeakMap<File, Finding[]>} Warnings from where a file came from. */
  #provenance = new WeakMap();
  #request = new AbortController();

  get warnings() {
    const fetched = this.files.flatMap((file) => this.#provenance.get(file) ?? []);
    return [...fetched, ...(this.reading?.warnings ?? [])];
  }

  /**
   * A file replaces one of the same name that was added before.
   * @param {File[]} files
   * @param {Finding[]} [warnings]
   */
  add(files, warnings = []) {
    if (!files.length) return;
    const names = new Set(files.map((file) => file.name));
    this.#provenance.set(files[0], warnings);
    const replaced = this.files.map(({ name }) => name).filter((name) => names.has(name));
    this.#change(
      [...this.files.filter(({ name }) => !names.has(name)), ...files],
      this.corrections,
      replaced,
    );
  }

  /** @param {File} file */
  remove(file) {
    const corrections = this.corrections.flatMap((correction) => {
      const entries = Object.entries(correction.options.files ?? {});
      const files = Object.fromEntries(entries.filter(([name]) => !isPartOf(name, file)));
      if (!entries.length) return [correction];
      return Object.keys(files).length ? [{ ...correction, options: { ...correction.options, files } }] : [];
    });
    this.#change(
      this.files.filter((other) => other !== file),
      corrections,
    );
  }

  /** @param {Correction} correction */
  correct(correction) {
    const subjectOf = (/** @type {Correction} */ { subject, options }) => subject ?? JSON.stringify(options);
    const others = this.corrections.filter((other) => subjectOf(other) !== subjectOf(correction));
    this.#change(this.files, [...others, correction]);
  }

  /** @param {(correction: Correction) => boolean} unwanted */
  undo(unwanted) {
    this.#change(
      this.files,
      this.corrections.filter((correction) => !unwanted(correction)),
    );
  }

  retry() {
    this.#change(this.files, this.corrections);
  }

  clear() {
    this.#change([], []);
  }

  /**
   * Stores the dataset exactly as it was previewed, and starts afresh.
   * @param {string} name
   */
  async save(name) {
    this.#announce("saving");
    const saved = await this.#send("/datasets", name).finally(() => this.#announce(null));
    this.clear();
    return saved;
  }

  /**
   * @param {File[]} files
   * @param {Correction[]} corrections
   * @param {string[]} [replaced]
   */
  async #change(files, corrections, replaced = []) {
    if (this.busy === "saving") return;
    this.#request.abort();
    this.#request = new AbortController();
    const { signal } = this.#request;
    this.files = files;
    this.replaced = replaced;
    this.corrections = files.length ? corrections : [];
    this.options = merged([{}, ...this.corrections.map(({ options }) => options)]);
    if (files.length) this.#announce("reading");
    try {
      this.reading = files.length ? await this.#send("/datasets?dry_run=true", "Preview", signal) : null;
      this.refusal = null;
    } catch (error) {
      if (signal.aborted) return;
      this.refusal = error;
    }
    this.#announce(null);
    this.dispatchEvent(new Event("read"));
  }

  /** @param {Upload["busy"]} busy */
  #announce(busy) {
    this.busy = busy;
    this.sent = 0;
    this.dispatchEvent(new Event("change"));
  }

  /** @type {(path: string, name: string, signal?: AbortSignal) => Promise<any>} */
  #send(path, name, signal) {
    const body = new FormData();
    body.set("name", name);
    body.set("options", JSON.stringify(this.options));
    for (const file of this.files) body.append("files", file, file.name);
    const progress = (/** @type {number} */ share) => {
      this.sent = share;
      this.dispatchEvent(new Event("progress"));
    };
    return signedIn(() => send(path, body, progress, signal));
  }
}
