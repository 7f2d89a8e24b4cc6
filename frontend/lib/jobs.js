/** Long work on the server: start it, follow it, stop it. */

import { ApiError, api } from "./api.js";

/**
 * @template [Result=any]
 * @typedef {object} Job
 * @property {string} id
 * @property {string} kind
 * @property {"queued" | "running" | "done" | "failed" | "cancelled"} state
 * @property {number} progress From 0 to 1.
 * @property {{total: number, done: number, combined: number}} parts
 * @property {number} seconds Of running.
 * @property {Result | null} result Of the finished parts alone, while `partial`.
 * @property {boolean} partial
 * @property {{code: string, detail: string} | null} error Why it failed.
 * @property {string | null} session
 * @property {string} created_at
 * @property {{id: string, name: string, simulated: boolean}} dataset
 * @property {Record<string, any>} problem
 * @property {Record<string, any>} options
 * @property {import("../session/types.js").Objective[]} objectives
 */

const FIRST_PAUSE = 250; // milliseconds
const LONGEST_PAUSE = 1500;

/** @type {(job: Pick<Job, "state">) => boolean} */
export const isActive = (job) => job.state === "queued" || job.state === "running";

/**
 * @param {{kind: string, problem?: object, session?: string, options?: object, time_limit?: number}} request
 * @returns {Promise<Job>}
 */
export const startJob = (request) => api.post("/jobs", request);

/** @type {(id: string) => Promise<Job>} What the finished parts found is kept. */
export const cancelJob = (id) => api.delete(`/jobs/${id}`);

/**
 * Follows a job to its end, however it ends. Jobs outlast a restart of the server, and so does this.
 * @param {string} id
 * @param {(job: Job) => void} show Called after every look.
 * @param {AbortSignal} [signal] Stops the watching, which then rejects. The job goes on.
 * @returns {Promise<Job>}
 */
export async function watchJob(id, show, signal) {
  /** @type {Job | undefined} */
  let whole;
  /** A result can be megabytes, so it is fetched only when it has changed. @returns {Promise<Job>} */
  async function look() {
    const brief = await api.get(`/jobs/${id}?result=false`, { signal });
    if (brief.parts.combined === (whole?.parts.combined ?? 0))
      return { ...brief, result: whole?.result ?? null };
    return api.get(`/jobs/${id}`, { signal });
  }
  for (let pause = FIRST_PAUSE; ; pause = Math.min(1.3 * pause, LONGEST_PAUSE)) {
    const job = await look().catch((error) => {
      if (error instanceof ApiError && [0, 429, 502, 503].includes(error.status)) return null;
      throw error;
    });
    whole = job ?? whole;
    if (job) show(job);
    if (job && !isActive(job)) return job;
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}
