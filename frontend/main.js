/** The app's entry: who is signed in, the menu, and the routes. */

import { SIGN_IN_FAILED, signIn, signInAgain } from "./accounts/sign-in.js";
import { ApiError, api, whenSignedOut } from "./lib/api.js";
import { assign, fill, h } from "./lib/dom.js";
import { rememberOnlyFor } from "./lib/memory.js";
import { showFailure, startRouter } from "./lib/router.js";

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
  [/^\/account$/, () => import("./accounts/account.js")],
  [/^\/users$/, () => import("./accounts/users.js")],
  [/^\/audit$/, () => import("./accounts/audit.js")],
];

const FOR_ALL = [
  ["#/", "Sessions"],
  ["#/setup", "New session"],
];
const FOR_ANALYSTS = [...FOR_ALL, ["#/studies", "Studies"]];
const MENUS = {
  investor: FOR_ALL,
  analyst: FOR_ANALYSTS,
  admin: [...FOR_ANALYSTS, ["#/data", "Data"], ["#/users", "Users"], ["#/audit", "Audit"]],
};

const byId = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(here: string, section: string) => boolean} */
const isWithin = (here, section) => here === section || here.startsWith(`${section}/`);

/** @param {User} user */
function showMenu(user) {
  const links = MENUS[user.role].map(([href, text]) => h("a", { href }, text));
  const account = h("a", { href: "#/account", title: "Your account" }, user.username);
  const markCurrent = () => {
    const here = location.hash.split("?")[0] || "#/";
    for (const link of [...links, account])
      assign(link, { "aria-current": isWithin(here, link.hash) ? "page" : null });
  };
  addEventListener("hashchange", markCurrent);
  markCurrent();
  fill(byId("menu"), links);
  const leave = h("button", { class: "button quiet small", type: "button", onclick: signOut }, "Sign out");
  fill(byId("account"), account, leave);
}

/** @param {unknown} error */
function unlessSignedOut(error) {
  if (!(error instanceof ApiError && error.status === 401)) throw error;
}

async function signOut() {
  try {
    await api.post("/logout").catch(unlessSignedOut);
    rememberOnlyFor("");
    location.replace("/");
  } catch (error) {
    showFailure(byId("main"), error);
  }
}

try {
  /** @type {User} */
  const user = (await api.get("/me").catch(unlessSignedOut)) ?? (await signIn(byId("main")));
  if (location.hash === SIGN_IN_FAILED) history.replaceState(null, "", "#/");
  rememberOnlyFor(user.id);
  whenSignedOut(() => signInAgain(user));
  showMenu(user);
  startRouter(byId("main"), ROUTES, user);
} catch (error) {
  showFailure(byId("main"), error);
}
