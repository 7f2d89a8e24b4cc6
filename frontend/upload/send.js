/** Posting files. This uses XMLHttpRequest because fetch does not tell how much has been sent. */

import { API, ApiError } from "../lib/api.js";

const BROKEN =
  "The files could not be sent. Check that the server is running. If you changed a file after adding it, add it again.";

/**
 * @param {string} path
 * @param {FormData} body
 * @param {(share: number) => void} progress
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export function send(path, body, progress, signal) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", API + path);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => progress(total ? loaded / total : 0);
    request.onload = () => {
      if (request.status < 300 && request.response) resolve(request.response);
      else reject(new ApiError(request.status, request.response ?? {}));
    };
    request.onerror = () => reject(new ApiError(0, { code: "offline", detail: BROKEN }));
    request.onabort = () => reject(signal?.reason);
    signal?.addEventListener("abort", () => request.abort());
    request.send(body);
  });
}
