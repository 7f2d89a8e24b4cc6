/** The REST client. Every failure becomes an ApiError whose message can be shown as it is. */

export const API = "/api/v1";

export const UNREACHABLE = "The server cannot be reached. Check that it is running, and try again.";
const SIGNED_OUT = "You are signed out. Try again, and sign in when asked.";
/** What a proxy answers while the server behind it is down. */
const OUTAGES = [502, 503, 504];

/** @type {(status: number) => string} */
const unexplained = (status) =>
  OUTAGES.includes(status)
    ? "The server is not answering just now. Try again in a moment."
    : `Something went wrong on the server (error ${status}). Try again.`;

export class ApiError extends Error {
  /**
   * @param {number} status The HTTP status, or 0 when no answer came.
   * @param {{code?: string, detail?: unknown} & Record<string, any>} problem An RFC 9457 problem document.
   */
  constructor(status, problem) {
    super(typeof problem.detail === "string" ? problem.detail : unexplained(status));
    this.status = status;
    this.code = problem.code ?? "error";
    this.problem = problem;
  }
}

/** @typedef {{signal?: AbortSignal, headers?: Record<string, string>}} Options */

let signInAgain = async () => false;
/** @type {Promise<boolean> | undefined} Requests that are refused together wait for one sign-in. */
let signingIn;

/** @param {() => Promise<boolean>} ask If it gives true, the refused requests are sent again. */
export function whenSignedOut(ask) {
  signInAgain = ask;
}

/**
 * Makes a request, and again after a sign-in if it is refused for the lack of one.
 * @template Answer
 * @param {() => Promise<Answer>} attempt
 */
export async function signedIn(attempt) {
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof ApiError && error.status === 401)) throw error;
    signingIn ??= signInAgain().finally(() => {
      signingIn = undefined;
    });
    if (await signingIn) return attempt();
    throw new ApiError(401, { ...error.problem, detail: SIGNED_OUT });
  }
}

/** @type {typeof send} */
function request(method, path, body, options) {
  const attempt = () => send(method, path, body, options);
  return ["/login", "/logout"].includes(path) ? attempt() : signedIn(attempt);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {unknown} body Sent as JSON, unless it is FormData.
 * @param {Options} [options]
 * @returns {Promise<Response>}
 */
async function send(method, path, body, { signal, headers } = {}) {
  const asJson = body !== undefined && !(body instanceof FormData);
  const response = await fetch(API + path, {
    method,
    signal,
    body: asJson ? JSON.stringify(body) : body,
    headers: {
      ...(asJson && { "Content-Type": "application/json" }),
      ...headers,
    },
  }).catch((error) => {
    if (signal?.aborted) throw error;
    throw new ApiError(0, { code: "offline", detail: UNREACHABLE });
  });
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => ({})));
  return response;
}

/** @type {(...sent: Parameters<typeof send>) => Promise<any>} */
async function json(...sent) {
  const response = await request(...sent);
  return response.status === 204 ? null : response.json();
}

export const api = {
  /** @type {(path: string, options?: Options) => Promise<any>} */
  get: (path, options) => json("GET", path, undefined, options),
  /** @type {(path: string, body?: unknown, options?: Options) => Promise<any>} */
  post: (path, body, options) => json("POST", path, body, options),
  /** @type {(path: string, body?: unknown, options?: Options) => Promise<any>} */
  put: (path, body, options) => json("PUT", path, body, options),
  /** @type {(path: string, body?: unknown, options?: Options) => Promise<any>} */
  patch: (path, body, options) => json("PATCH", path, body, options),
  /** @type {(path: string, options?: Options) => Promise<any>} */
  delete: (path, options) => json("DELETE", path, undefined, options),
  /** @type {(path: string, body?: object) => Promise<Response>} By POST if there is a body. */
  file: (path, body) => request(body ? "POST" : "GET", path, body),
};

/**
 * Every item of a paged list.
 * @param {string} path
 * @param {Options} [options]
 * @returns {Promise<any[]>}
 */
export async function everyItem(path, options) {
  const items = [];
  for (;;) {
    const page = await api.get(
      `${path}${path.includes("?") ? "&" : "?"}limit=1000&offset=${items.length}`,
      options,
    );
    items.push(...page.items);
    if (page.items.length === 0 || items.length >= page.total) return items;
  }
}
