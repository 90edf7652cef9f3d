// Signing in, and the buttons that it brings. The token goes in a header and never in a cookie, so other sites cannot use it.
"use strict";

/** Null until someone has signed in. */
let me = null;

async function request(method, path, query = {}, body = undefined) {
  // An address that carries the token as a password cannot be fetched from, so only the origin is kept.
  const address = new URL(`${path}?${new URLSearchParams(query)}`, location.origin + location.pathname);
  const token = sessionStorage.getItem("token");
  const headers = { "X-Requested-With": "dashboard", ...(token && { Authorization: `Bearer ${token}` }), ...(body && { "Content-Type": "application/json" }) };
  const response = await fetch(address, { method, headers, body: JSON.stringify(body), signal: AbortSignal.timeout(path.startsWith("api/pool") ? 5000 : 60_000) });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { status: response.status });
  return answer;
}

const get = (path, query) => request("GET", path, query);
const post = (pool, action, body) => request("POST", `v1/pools/${encodeURIComponent(pool)}/${action}`, {}, body);

function showUser(user) {
  me = user?.user ? user : null;
  $("user").textContent = me ? `${me.user}${me.administrator ? " (administrator)" : ""}` : "";
  $("sign").textContent = sessionStorage.getItem("token") ? "Sign out" : "Sign in";
}

function askToSignIn(problem = "") {
  if (sessionStorage.getItem("token")) $("sign-in-problem").textContent = problem || "Your sign-in has ended.";
  sessionStorage.removeItem("token");
  showUser(null);
  $("sign-in").hidden = false;
}

async function signIn(token) {
  if (token) sessionStorage.setItem("token", token);
  if (!sessionStorage.getItem("token")) return;
  try {
    showUser(await get("v1/user"));
    $("sign-in").hidden = true;
    $("sign-in-problem").textContent = "";
  } catch (error) {
    askToSignIn(error.status === 401 ? "That token is not known." : sentence(error.message));
  }
}

/** The token in an address from 'shunter dashboard'. It leaves the address bar at once. */
function tokenInAddress() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token) history.replaceState(null, "", location.href.split("#")[0]);
  return token;
}

const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
const jobsIn = (count) => `${number(count)} job${count === 1 ? "" : "s"}`;

/** A click asks first, in the page. */
function action(label, question, carryOut, fields = null) {
  const onclick = () => {
    $("changes").hidden = !fields;
    $("change-throttle").parentNode.hidden = fields !== "array";
    for (const input of $("changes").querySelectorAll("input")) input.value = "";
    $("question").textContent = question;
    $("confirm").returnValue = "";
    $("confirm").onclose = async () => {
      if ($("confirm").returnValue !== "yes") return;
      report("Asking the router…", "soft");
      await carryOut().then((words) => report(words, "good"), (error) => report(sentence(error.message), "bad"));
      refreshJobs();
      refreshJob();
    };
    $("confirm").showModal();
  };
  return element("button", { type: "button", className: "action", onclick }, label);
}

function changesInDialog() {
  const given = [["time_limit", 60], ["retries", 1], ["slots", 1], ["memory", 2 ** 30], ["gpus", 1], ["throttle", 1]].filter(([key]) => $(`change-${key}`).value !== "");
  return Object.fromEntries(given.map(([key, unit]) => [key, (key === "memory" ? Math.ceil : Number)($(`change-${key}`).valueAsNumber * unit)]));
}

function report(words, className) {
  Object.assign($("outcome"), { textContent: words, className, hidden: false });
  clearTimeout($("outcome").timer);
  $("outcome").timer = setTimeout(() => ($("outcome").hidden = true), 15_000);
}

/** The buttons for a job or an array, if it is the user's to change. */
function actions({ pool, id, owner, isArray = false, unfinished, canRerun, canHold = unfinished, canRelease = unfinished, canRequeue = unfinished }) {
  if (!me || !(me.administrator || me.user === owner)) return [];
  const cancel = async () => `Cancelling ${jobsIn((await post(pool, "cancel", { ids: [id] })).events[0].affected ?? 1)}.`;
  const rerun = async () => `Running ${jobsIn((await post(pool, "rerun", { ids: [id], failed_only: isArray })).sent.accepted)} again.`;
  const change = (route, done, body = {}) => async () => `${done} ${jobsIn((await post(pool, route, { ids: [id], ...body })).events[0].affected ?? 1)}.`;
  const update = () => change("update", "Updated", changesInDialog())();
  return [
    ...(canHold ? [action("Hold", isArray ? `Keep the waiting jobs of ${id} from starting?` : `Keep ${id} from starting?`, change("hold", "Held"))] : []),
    ...(canRelease ? [action("Release", `Let ${id} start?`, change("release", "Released"))] : []),
    ...(unfinished ? [action("Update", `Change ${id}? What is left empty stays as it is.`, update, isArray ? "array" : "job")] : []),
    ...(canRequeue ? [action("Requeue", `Stop ${isArray ? `the running jobs of ${id}` : id}, to go on later?`, change("requeue", "Stopping"))] : []),
    ...(unfinished ? [action("Cancel", isArray ? `Cancel the unfinished jobs of ${id}?` : `Cancel ${id}?`, cancel)] : []),
    ...(canRerun ? [action(isArray ? "Rerun failed" : "Rerun", isArray ? `Run the failed and cancelled jobs of ${id} again?` : `Run ${id} again?`, rerun)] : []),
  ];
}

const jobActions = (pool, job) => actions({
  pool, id: job.job, owner: job.owner, unfinished: waits(job) || job.state === "running", canRerun: job.ended_at != null,
  canHold: waits(job) && !job.hold, canRelease: waits(job) && Boolean(job.hold), canRequeue: job.state === "running",
});

// Enter would press the dialog's first button, which is No.
$("changes").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  $("yes").click();
};
$("sign").onclick = () => {
  if (!sessionStorage.getItem("token")) {
    $("sign-in").hidden = !$("sign-in").hidden;
    return $("token").focus();
  }
  // A fresh page keeps nothing that only this user could read.
  sessionStorage.removeItem("token");
  location.reload();
};
$("sign-in-form").onsubmit = async (event) => {
  event.preventDefault();
  const token = $("token").value.trim().replace(/^shunter\.api\.token=/, "");
  $("token").value = "";
  await signIn(token);
  refresh();
  refreshJobs();
};
