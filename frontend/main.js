/** The app's entry: who is signed in, the menu, and the routes. */

import { ApiError, api } from "./lib/api.js";
import { assign, fill, h } from "./lib/dom.js";
import { showFailure, startRouter } from "./lib/router.js";
import { SIGN_IN_FAILED, showSignedOut } from "./signed-out.js";

/** @import { Route, User } from "./lib/router.js" */

/** @type {Route[]} */
const ROUTES = [
  [/^\/$/, () => import("./start/page.js")],
  [/^\/setup$/, () => import("./setup/page.js")],
  [/^\/data$/, () => import("./upload/page.js")],
  [/^\/sessions\/([\w-]+)$/, () => import("./workspace/page.js")],
  [/^\/sessions\/([\w-]+)\/decision$/, () => import("./decision/page.js")],
  [/^\/studies$/, () => import("./studies/page.js")],
  [/^\/studies\/([\w-]+)$/, () => import("./studies/job.js")],
];

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(here: string, section: string) => boolean} */
const isWithin = (here, section) => here === section || here.startsWith(`${section}/`);

/** @param {User} user */
function showMenu(user) {
  const links = [
    h("a", { href: "#/" }, "Sessions"),
    h("a", { href: "#/setup" }, "New session"),
    ...(user.role === "investor" ? [] : [h("a", { href: "#/studies" }, "Studies")]),
    ...(user.role === "admin" ? [h("a", { href: "#/data" }, "Data")] : []),
  ];
  const markCurrent = () => {
    const here = location.hash.split("?")[0] || "#/";
    for (const link of links) assign(link, { "aria-current": isWithin(here, link.hash) ? "page" : null });
  };
  addEventListener("hashchange", markCurrent);
  markCurrent();
  fill(byId("menu"), links);
  const leave = h("button", { class: "button quiet small", type: "button", onclick: signOut }, "Sign out");
  fill(byId("account"), user.username, leave);
}

async function signOut() {
  try {
    await api.post("/logout");
    location.replace("/");
  } catch (error) {
    showFailure(byId("main"), error);
  }
}

try {
  /** @type {User} */
  const user = await api.get("/me");
  if (location.hash === SIGN_IN_FAILED) location.replace("#/");
  showMenu(user);
  startRouter(byId("main"), ROUTES, user);
} catch (error) {
  if (error instanceof ApiError && error.status === 401) showSignedOut(byId("main"));
  else showFailure(byId("main"), error);
}
