// The view of a pool at work, live or in a replay: its charts, and its event topics as they flow.
import { addressOf, change } from "./address.js";
import { chartHolder, drawEstimates, drawHistory, drawRuns, medianOverrun } from "./charts.js";
import { anchor, controls, dated, jobLink, keyed, panel, remark, table, tiles, toned } from "./dom.js";
import { ofAsked } from "./jobs.js";
import { get } from "./session.js";

export const pace = 1000;

const MOST_ROWS = 100;
const TOPICS = ["assignments", "starts", "completions", "rejections"];
const HEALTH = {
  ok: ["good", "● healthy"], closed: ["soft", "○ closed"], no_machines: ["bad", "▲ no workers"], workers_lost: ["bad", "▲ worker lost"],
  workers_set_aside: ["bad", "▲ worker set aside"], workers_paused: ["warn", "▲ worker paused"], jobs_held: ["warn", "▲ jobs held"], backlog_growing: ["warn", "▲ backlog growing"],
};

export function health(pool) {
  const [className, words] = HEALTH[pool.health] ?? ["warn", pool.health];
  const causes = [...pool.absences, ...pool.lacks.map((lack) => `jobs wait for ${lack}`)];
  return toned(className, causes.length ? `${words}: ${causes.join("; ")}` : words);
}

export async function load({ address: { pool, topic, still }, last }) {
  const [detail, flow] = await Promise.all([get("api/pool", { name: pool, brief: !last }), still && last ? last : get("api/events", { pool, topic })]);
  return { detail, events: flow.events };
}

/** A job that is rerun ends again, so these totals are of runs. */
function figures({ mode, totals, queued, held, arrival_rate: arrivals, completion_rate: completions }) {
  const failed = totals.failed + totals.timed_out;
  return tiles([
    ["accepted", "Runs accepted", number(totals.accepted)], ["succeeded", "Runs succeeded", number(totals.succeeded)],
    mode === "live" ? ["failed", "Runs failed", number(failed)] : ["completion", "Weighted completion", `${number(totals.weighted_completion_time)} s`],
    ["waiting", "Jobs waiting", number(queued + held)], ["arrivals", "Arrivals a minute", number(60 * arrivals)], ["completions", "Completions a minute", number(60 * completions)],
    ["flow", "Weighted mean flow", duration(totals.weighted_mean_flow_time)],
  ]);
}

function flow(events, { pool, topic = "", still }) {
  const choice = (name) => element("button", { ariaPressed: name === topic, onclick: () => change({ topic: name }) }, name || "all topics");
  return panel("Event topics",
    controls(...["", ...TOPICS].map(choice), element("button", { id: "still", ariaPressed: Boolean(still), onclick: () => change({ still: still ? "" : "1" }) }, "Hold still")),
    table("flow", ["When", "Topic", "Number>", "Job", "Event~"], events, ({ at, event }, i) => `${at} ${event.sequence ?? `none ${i}`}`,
      ({ at, topic: name, text, event }) => [dated(at), name, `${event.sequence ?? ""}`, event.job ? jobLink(pool, event.job) : "", text], "None has been seen."));
}

function incidents(id, title, all, pool) {
  const lastLine = ({ output }) => (output?.trim() ? `: ${output.replace(/\x1b\[[0-?]*[ -/]*[@-~]/g, "").trim().split(/[\r\n]/).at(-1).slice(-200)}` : "");
  return panel(title, table(id, ["When", "Job", "What~"], all.filter(({ event }) => (event.pool ?? pool) === pool).slice(0, 20), (_, i) => i,
    ({ at, text, event }) => [dated(at), event.job ? jobLink(pool, event.job) : "", text + lastLine(event)], "None has been seen."));
}

function learnt({ estimates, kinds_learnt: kinds, estimates_problem: problem }) {
  const rows = estimates.flatMap((estimate) => estimate.classes.map((on, i) => ({ ...estimate, on, use: i === 0 && estimate.resources })));
  const cellsOf = ({ kind, owner, on, use }) => [
    [kind ?? "no kind", toned("soft", owner ? `, of ${owner}` : "")], on.machine_class, duration(on.time_per_unit), number(on.runs),
    use ? `${use.peak_cores.toFixed(1)}/${use.slots}` : "", use ? ofAsked("memory", use.peak_memory, use.memory) : "",
  ];
  return panel("Learnt run times",
    table("learnt", ["Kind~", "Class", "Time for a size of 1>", "Runs>", "Cores used/asked>", "Memory used/asked>"], rows, (_, i) => i, cellsOf,
      problem ? `Not known: ${problem}.` : "Nothing yet. A pool learns from the runs that succeed."),
    remark("learnt-note", kinds > estimates.length ? `The ${estimates.length} kinds with the most runs, of ${number(kinds)}. 'shunter estimates' lists them all.` : ""));
}

function allPools(pools) {
  const trouble = (pool) => ["ok", "closed"].indexOf(pool.health);
  return panel("All pools", table("pools", ["Pool", "State~", "Mode, policy", "Slots>", "Running>", "Queued>", "Held>", "Runs succeeded>", "Runs failed>"],
    pools.toSorted((a, b) => trouble(a) - trouble(b)).slice(0, MOST_ROWS), ({ pool }) => pool, (pool) => [
      anchor(pool.pool, { view: "events", pool: pool.pool }), health(pool), `${pool.mode}, ${pool.policy}`,
      ...[pool.machines, pool.running, pool.queued, pool.held, pool.totals.succeeded, pool.totals.failed + pool.totals.timed_out].map(number),
    ]));
}

export function render({ detail: pool, events }, { address, all }) {
  const live = pool.mode === "live";
  const succeeded = pool.runs.filter((run) => run.succeeded);
  const overrun = succeeded.length ? `The median run took ${number(medianOverrun(succeeded))} times its estimate. Those above the line overran.` : "No run has succeeded yet.";
  const group = (className, key, ...panels) => keyed(key, element("div", { className }, ...panels));
  return [
    element("section", { id: "totals" }, element("h2", { id: "pool-title" }, live ? `${pool.pool}: ${pool.phase}` : `${pool.pool}: ${pool.phase}, at ${duration(pool.time)} on its clock`), figures(pool)),
    group("trio", "charts", panel("Backlog", chartHolder("backlog")), panel("Jobs a second", chartHolder("rates")),
      panel("Real against estimated run time", chartHolder("estimates"), remark("estimates-note", overrun))),
    // Each pool has a chart of its own, so that a zoom does not carry over.
    keyed(`runs of ${pool.pool}`, panel("Recent runs", chartHolder("gantt", "gantt"), element("div", { className: "key" }, ...Gantt.key(), element("span", {}, "Drag to zoom, double-click to follow again.")))),
    flow(events, address),
    group("pair", "figures",
      panel("Utilisation", table("classes", ["Class", "Busy>", "Waiting>", "", "Utilisation>"], pool.classes.slice(0, MOST_ROWS), (kind) => kind.class,
        (kind) => [kind.class, `${number(kind.busy)} of ${number(kind.machines)}`, number(kind.waiting), bar(kind.utilisation), percent(kind.utilisation)], "No worker has joined.")),
      panel("Wait and flow time",
        table("percentiles", ["", "Median>", "p90>", "p99>"], [["Wait", pool.wait], ["Flow time", pool.flow_time]], ([name]) => name, ([name, of]) => [name, ...[of.p50, of.p90, of.p99].map(duration)]),
        remark("percentiles-note", `Of the ${number(pool.wait.jobs)} jobs seen to start${live ? " in the last 15 to 30 minutes" : ""}.`))),
    group("pair", "incidents", incidents("failures", "Recent failures", all.failures, pool.pool), incidents("rejections", "Recent rejections", all.rejections, pool.pool)),
    (pool.kinds_learnt > 0 || (pool.policy === "auto" && pool.phase !== "closed")) && learnt(pool),
    all.pools.length > 1 && allPools(all.pools),
  ];
}

export function draw({ detail: pool }, { all }) {
  drawHistory($("backlog"), $("rates"), pool.history, pool.phase === "closed" ? pool.updated_at : all.now);
  drawEstimates($("estimates"), pool.runs.filter((run) => run.succeeded));
  drawRuns($("gantt"), pool, (id) => location.assign(addressOf({ view: "job", pool: pool.pool, id })));
}
