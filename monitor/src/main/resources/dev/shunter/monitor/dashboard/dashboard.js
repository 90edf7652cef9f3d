// Polls for the view that the address names, and shows it. A view's load() asks the server, and its render() makes elements of the answer.
import { report } from "./actions.js";
import { addressOf, change, here } from "./address.js";
import * as computers from "./computers.js";
import { anchor, panel, patch, sentence, toned } from "./dom.js";
import * as events from "./events.js";
import * as job from "./job.js";
import * as jobs from "./jobs.js";
import { askToSignIn, get, identify, nullFor, takeTokenFromAddress } from "./session.js";
import * as usage from "./usage.js";

const VIEWS = new Map(Object.entries({ jobs, job, computers, usage, events }));
const TABS = { jobs: "Jobs", computers: "Computers", usage: "Usage", events: "Events" };

/** A replay's jobs are not listed. */
const ONLY_LIVE = ["jobs", "usage"];

let turn = 0;

/** The address that is on the screen, and what its view loaded last. */
let shown = {};

/** Jobs that are held do not count as work, since they may have waited for weeks. */
function busiest(all) {
  const measures = [(pool) => pool.phase !== "closed", (pool) => pool.running, (pool) => pool.completion_rate, (pool) => pool.machines > 0, (pool) => pool.totals.accepted - pool.held, (pool) => pool.updated_at];
  return all.toSorted((a, b) => measures.map((of) => of(b) - of(a)).find(Boolean) ?? 0)[0];
}

function showHeader(all, pool, view) {
  const tabs = Object.keys(TABS).filter((name) => pool?.mode !== "replay" || !ONLY_LIVE.includes(name));
  patch($("views"), tabs.map((name) => Object.assign(anchor(TABS[name], { view: name, pool: pool?.pool }), { id: `tab-${name}`, ariaCurrent: name === view ? "page" : null })));
  const onchange = ({ target }) => location.assign(addressOf({ view: view in TABS ? view : "", pool: target.value }));
  const options = all.pools.map((each) => element("option", { value: each.pool, selected: each === pool }, `${each.pool}${each.phase === "closed" ? " (closed)" : ""}`));
  patch($("pool-line"), pool ? [element("select", { id: "pool", ariaLabel: "Pool", onchange }, ...options), Object.assign(events.health(pool), { id: "health" })] : []);
  const lag = Object.values(all.lag).reduce((sum, records) => sum + records, 0);
  const live = lag > 100 ? `Live. The router is ${number(lag)} records behind` : "Live";
  showProblem([...(all.problem ? [all.problem, "the figures may be out of date"] : []), ...all.warnings].map(sentence).join(" "), all.problem ? null : live);
  document.title = pool ? `${TABS[view] ?? "Job"} · ${pool.pool} · Shunter` : "Shunter";
}

/** With nothing to say of the connection, what is shown is out of date. */
function showProblem(text, connection) {
  $("problem").hidden = !text;
  if ($("problem").textContent !== text) $("problem").textContent = text;
  if ($("connection").textContent !== (connection ?? "")) $("connection").textContent = connection;
  document.body.classList.toggle("stale", !connection);
}

function showNoPool(all, name) {
  showHeader(all, undefined, "");
  const example = "shunter worker --pool build\nshunter submit --pool build echo hello";
  patch($("view"), [all.pools.length
    ? panel("No such pool", element("p", {}, `There is no pool '${name}'. `, anchor("Show the busiest pool", { view: "" })))
    : panel("No pool yet", element("p", {}, toned("soft", "A pool opens at its first worker or job. Try:")), element("pre", {}, example))]);
}

/** Returns the milliseconds until the next poll. */
async function poll(isCurrent) {
  const { hash } = location;
  const address = here();
  const [all] = await Promise.all([get("api/pools"), identify()]);
  const pool = address.pool ? all.pools.find((each) => each.pool === address.pool) : busiest(all.pools);
  if (!isCurrent()) return 0;
  if (!pool) {
    showNoPool(all, address.pool);
    return 1000;
  }
  const suits = VIEWS.has(address.view) && (pool.mode === "live" || !ONLY_LIVE.includes(address.view));
  const name = suits ? address.view : { live: "jobs", replay: "events" }[pool.mode];
  if (name !== address.view || !address.pool) {
    change({ view: name, pool: pool.pool });
    return 1000;
  }
  const view = VIEWS.get(name);
  const last = shown.hash === hash ? shown.data : undefined;
  const data = await view.load({ address, pool, all, last });
  if (!isCurrent()) return 0;
  showHeader(all, pool, name);
  patch($("view"), [element("div", { id: `${name}-view` }, ...view.render(data, { address, pool, all }).filter(Boolean))]);
  view.draw?.(data, { address, pool, all });
  shown = { hash, data };
  // The first answer is brief, so that it comes quickly.
  return !last || data.loading ? 100 : view.pace;
}

async function refresh() {
  const mine = ++turn;
  let pause = 1000;
  try {
    pause = await poll(() => mine === turn);
  } catch (error) {
    if (mine !== turn) return;
    if (error.status === 401) return askToSignIn();
    showProblem(error.status ? sentence(error.message) : `Disconnected from the monitor, and trying again (${error.message}).`, null);
  }
  setTimeout(() => mine === turn && refresh(), document.hidden ? 30_000 : pause);
}

/** An id is looked for in the chosen pool, and then in any. */
$("look-up").onsubmit = async (event) => {
  event.preventDefault();
  const id = $("job-id").value;
  try {
    const found = (await get("api/job", { pool: here().pool, id }).catch(nullFor(404))) ?? (await get("api/job", { id }));
    location.assign(addressOf(found.progress ? { view: "jobs", pool: found.pool, array: id } : { view: "job", pool: found.pool ?? here().pool, id }));
    $("job-id").value = "";
  } catch (error) {
    report(sentence(error.message), "bad");
  }
};

const start = () => takeTokenFromAddress() || refresh();
addEventListener("hashchange", start);
addEventListener("changed", refresh);
document.onvisibilitychange = () => document.hidden || refresh();
start();
