// Polls the API, and shows the list of pools and the recent incidents.
"use strict";

const HEALTH = {
  ok: ["good", "● healthy"], closed: ["soft", "○ closed"], no_machines: ["bad", "▲ no workers"],
  workers_set_aside: ["bad", "▲ worker set aside"], jobs_held: ["warn", "▲ jobs held"], backlog_growing: ["warn", "▲ backlog growing"],
};
const MOST_POOLS = 200;

let chosenPool = new URLSearchParams(location.hash.slice(1)).get("pool");
let pools = new Map();
let turn = 0;

/** Leaves a table alone while its data is the same, so that text in it can be selected and links clicked. */
function whenChanged(table, data, fill) {
  const text = JSON.stringify(data);
  if (table.shown !== text) fill();
  table.shown = text;
}

function choose(pool) {
  chosenPool = pool;
  history.replaceState(null, "", `${location.href.split("#")[0]}#${new URLSearchParams({ pool })}`);
  refresh();
}

const lacking = ({ lacks }) => (lacks.length ? `: waiting for ${lacks.join("; ")}` : "");

function showPools(all) {
  const rows = all.slice(0, MOST_POOLS).map((pool) => {
    const name = link(pool.pool, () => choose(pool.pool));
    name.classList.toggle("chosen", pool.pool === chosenPool);
    const [className, health] = HEALTH[pool.health] ?? ["warn", pool.health];
    return [name, element("span", { className }, health + (pool.health === "jobs_held" || pool.health === "no_machines" ? lacking(pool) : "")), `${pool.mode}, ${pool.policy}`,
      ...[pool.machines, pool.running, pool.queued, pool.held, pool.totals.succeeded, pool.totals.failed + pool.totals.timed_out].map(number)];
  });
  if (all.length > MOST_POOLS) rows.push([`and ${number(all.length - MOST_POOLS)} more`]);
  whenChanged($("pools"), [chosenPool, rows.map((row) => row.map((cell) => cell.textContent ?? cell))], () =>
    fillTable($("pools"), ["Pool", "State~", "Mode, policy", "Slots>", "Running>", "Queued>", "Held>", "Succeeded>", "Failed>"], rows));
}

function showIncidents(table, incidents, emptyText) {
  whenChanged(table, incidents, () =>
    fillTable(table, ["When", "Pool", "Job", "What~"], incidents.map(({ at, event }) => [
      new Date(at * 1000).toLocaleTimeString("en-GB"), event.pool ?? "",
      event.job ? link(event.job, () => lookUp(event.job, event.pool)) : "",
      describeEvent(event) + (event.output?.trim() ? `: ${event.output.trim().split("\n").at(-1).slice(-200)}` : ""),
    ]), emptyText));
}

function showProblem(text, stale) {
  $("problem").hidden = !text;
  $("problem").textContent = text ?? "";
  document.body.classList.toggle("stale", stale);
}

/** Jobs that are held do not count as work, since they may have waited for weeks. */
function busiest(all) {
  const measures = [(pool) => pool.phase !== "closed", (pool) => pool.running, (pool) => pool.completion_rate, (pool) => pool.machines > 0, (pool) => pool.totals.accepted - pool.held, (pool) => pool.updated_at];
  return all.toSorted((a, b) => measures.map((of) => of(b) - of(a)).find(Boolean) ?? 0)[0];
}

async function refresh() {
  const mine = ++turn;
  try {
    const all = await get("api/pools");
    const trouble = (pool) => (pool.health === "closed" ? 2 : pool.health === "ok" ? 1 : 0);
    all.pools.sort((a, b) => trouble(a) - trouble(b) || (a.health === "closed" ? b.updated_at - a.updated_at : 0));
    if (!all.pools.some(({ pool }) => pool === chosenPool)) chosenPool = busiest(all.pools)?.pool;
    const pool = chosenPool && (await get("api/pool", { name: chosenPool }));
    if (mine !== turn) return;
    const troubles = [...(all.problem ? [all.problem, "the figures may be out of date"] : []), ...all.warnings];
    showProblem(troubles.map(sentence).join(" "), Boolean(all.problem));
    const lag = Object.values(all.lag).reduce((sum, records) => sum + records, 0);
    $("connection").textContent = all.problem ? "" : lag > 100 ? `Live. The router is ${number(lag)} records behind` : "Live";
    document.body.classList.remove("locked");
    $("empty").hidden = Boolean(pool);
    $("overview").hidden = $("pool").hidden = !pool;
    pools = new Map(all.pools.map((each) => [each.pool, each]));
    showPools(all.pools);
    if (pool) showPool(pool, all.now);
    showIncidents($("failures"), all.failures, "None seen.");
    showIncidents($("rejections"), all.rejections, "None seen.");
  } catch (error) {
    if (mine !== turn) return;
    $("connection").textContent = "";
    if (error.status === 401) {
      document.body.classList.add("locked");
      return askToSignIn();
    }
    showProblem(`Disconnected from the monitor, and trying again (${error.message}).`, true);
  }
  setTimeout(() => mine === turn && refresh(), document.hidden ? 10_000 : 1000);
}

document.onvisibilitychange = () => document.hidden || refresh();
window.onhashchange = () => signIn(tokenInAddress()).then(refresh);
signIn(tokenInAddress()).then(refresh);
