// Requests, and signing in and out. The token goes in a header and never in a cookie, so other sites cannot use it.
import { here } from "./address.js";
import { sentence } from "./dom.js";

/** Null unless a user has signed in. */
export let me = null;

async function request(method, path, query, body, token = sessionStorage.getItem("token")) {
  // An address that carries the token as a password cannot be fetched from, so only the origin is kept.
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  const address = new URL(`${path}?${new URLSearchParams(given)}`, location.origin + location.pathname);
  const headers = { "X-Requested-With": "dashboard", ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) };
  const response = await fetch(address, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(path.startsWith("api/pool") ? 5000 : 60_000) });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

export const get = (path, query = {}) => request("GET", path, query);
export const post = (pool, action, body) => request("POST", `v1/pools/${encodeURIComponent(pool)}/${action}`, {}, body);

/** For a promise's catch: gives null for an answer of this status. */
export const nullFor = (status) => (error) => (error.status === status ? null : Promise.reject(error));

/** Every change of user loads the page afresh, so that nothing stays which only the last one could read. */
function startAs(token, problem = "") {
  sessionStorage.clear();
  sessionStorage.setItem(token ? "token" : "problem", token ?? problem);
  location.reload();
}

/** For when a request has been refused for want of a token. */
export function askToSignIn() {
  if (sessionStorage.getItem("token")) return startAs(null, "Your sign-in has ended.");
  document.body.classList.add("locked");
  $("sign-in").hidden = false;
}

/** Takes the token in an address from 'shunter dashboard' out of the address bar. Returns whether there was one. */
export function takeTokenFromAddress() {
  const { token } = here();
  if (token) {
    history.replaceState(null, "", location.href.split("#")[0]);
    startAs(token);
  }
  return Boolean(token);
}

/** Finds out whose the token is, once. */
export async function identify() {
  if (!sessionStorage.getItem("token") || me !== null) return;
  // The dashboard's own token is no user's, and across a network it may not ask this.
  const user = await get("v1/user").catch(nullFor(403));
  me = user?.user ? user : undefined;
  $("user").textContent = me ? `${me.user}${me.administrator ? " (administrator)" : ""}` : "";
}

$("sign").textContent = sessionStorage.getItem("token") ? "Sign out" : "Sign in";
$("sign-in-problem").textContent = sessionStorage.getItem("problem");
$("sign-in").hidden = !sessionStorage.getItem("problem");
sessionStorage.removeItem("problem");

$("sign").onclick = async () => {
  if (!sessionStorage.getItem("token")) {
    $("sign-in").hidden = !$("sign-in").hidden;
    return $("token").focus();
  }
  const failure = await request("POST", "v1/sign-out", {}, {}).then(() => null, (error) => ([401, 403].includes(error.status) ? null : error));
  startAs(null, failure ? "This tab is signed out, but the server could not be told. Close your other tabs too." : "");
};

$("sign-in-form").onsubmit = async (event) => {
  event.preventDefault();
  const given = $("token").value.trim().replace(/^shunter\.api\.token=/, "");
  $("token").value = "";
  try {
    // A user's own token is swapped for one that signing out can end.
    const session = await request("POST", "v1/sign-in", {}, {}, given).catch(nullFor(403));
    startAs(session?.token ?? given);
  } catch (error) {
    $("sign-in-problem").textContent = error.status === 401 ? "That token is not known." : sentence(error.message);
  }
};
