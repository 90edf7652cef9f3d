// The view of a pool's workers, with the paused and the lost ones: what each has, and who holds it.
import { workerActions } from "./actions.js";
import { filterBox } from "./address.js";
import { anchor, coarse, controls, counted, dated, jobLink, panel, remark, table, tiles, toned } from "./dom.js";
import { get } from "./session.js";

export const pace = 2000;

const MOST_ROWS = 500;
const HOLDERS_SHOWN = 4;
const TONES = { lost: "bad", "set aside": "bad", paused: "warn", draining: "warn", busy: "", idle: "soft" };

export const load = ({ address: { pool } }) => get("api/computers", { pool });

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.get(keyOf(item))?.push(item) ?? groups.set(keyOf(item), [item]);
  return groups;
}

export const total = (items, valueOf) => items.reduce((sum, item) => sum + (valueOf(item) ?? 0), 0);

/** One entry for each name that the pool knows. `has` and `held` count its cores beside its resources. */
export function workersOf(pool) {
  const slots = groupBy(pool.machines, ({ name }) => name.replace(/(?<=.)-\d+$/, ""));
  const jobs = groupBy(pool.running, ({ worker }) => worker);
  const byName = (items, key = "worker") => new Map(items.map((item) => [item[key], item]));
  const [sizes, pauses, lost, records] = [byName(pool.resources), byName(pool.pauses), byName(pool.lost), byName(pool.workers, "name")];
  return [...new Set([...slots.keys(), ...pauses.keys(), ...lost.keys()])].map((name) => {
    const own = slots.get(name) ?? [];
    const gone = lost.get(name);
    const worker = { name, class: own[0]?.class ?? gone?.class ?? "", slots: own, jobs: jobs.get(name) ?? [], pause: pauses.get(name), lost: gone, record: records.get(name) };
    worker.has = gone ? { cores: gone.slots, memory: gone.memory, gpus: gone.gpus } : { ...sizes.get(name)?.total, cores: own.length };
    worker.held = { ...sizes.get(name)?.held, cores: own.filter((slot) => slot.job != null || slot.state === "busy").length };
    return { ...worker, state: stateOf(worker) };
  });
}

function stateOf({ slots, pause, lost, record, held }) {
  if (lost) return "lost";
  if (slots.some((slot) => slot.state === "draining")) return "draining";
  if (pause?.begun || !slots.length) return "paused";
  if (record?.reason) return "set aside";
  return held.cores ? "busy" : "idle";
}

function notesOn({ slots, pause, lost, record }) {
  return [
    lost && `Lost at ${dated(lost.at)}`,
    pause && `${pause.begun ? "Paused" : "Will pause"} at ${dated(pause.at)}${pause.by ? ` by ${pause.by}` : ""}${pause.reason ? `: ${pause.reason}` : ""}`,
    !lost && !slots.length && "Its worker is not running",
    record?.reason && `Set aside: ${record.reason}${record.next_try == null ? "" : `; next try in ${coarse(record.next_try)}`}`,
    record?.failed > 0 && `Failed runs: ${number(record.failed)} of ${number(record.failed + record.succeeded)}`,
  ].filter(Boolean).join(". ");
}

/** A figure over its bar. */
export const gauge = (text, share) => [text, bar(share)];

const heldOf = (name, { has, held }) => (has[name] ? gauge(`${amount(name, held[name] ?? 0)} of ${amount(name, has[name])}`, (held[name] ?? 0) / has[name]) : "");

function holders(pool, { jobs }) {
  const owners = [...groupBy(jobs, ({ owner }) => owner)].map(([owner, own]) => {
    const amounts = [counted(total(own, (job) => job.cores), "core"), total(own, (job) => job.gpus) && counted(total(own, (job) => job.gpus), "GPU"), total(own, (job) => job.memory) && amount("memory", total(own, (job) => job.memory))];
    const link = own.length === 1 ? jobLink(pool, own[0].job) : anchor(counted(own.length, "job"), { view: "jobs", pool, owner, state: "running" });
    return element("div", {}, `${owner ?? "no owner"}: ${amounts.filter(Boolean).join(", ")} in `, link);
  });
  return owners.length > HOLDERS_SHOWN ? [...owners.slice(0, HOLDERS_SHOWN), toned("soft", `and ${owners.length - HOLDERS_SHOWN} more`)] : owners;
}

export function render(pool, { address }) {
  const workers = workersOf(pool);
  const present = workers.filter((worker) => worker.slots.length);
  const sum = (name) => {
    const whole = total(present, ({ has }) => has[name]);
    return whole ? `${amount(name, total(present, ({ has, held }) => has[name] && held[name]))} of ${amount(name, whole)}` : "–";
  };
  const count = (state, label, tone) => {
    const found = workers.filter((worker) => worker.state === state).length;
    return [state, label, number(found), found ? tone : ""];
  };
  const others = [...new Set(present.flatMap(({ has }) => Object.keys(has)))].filter((name) => !["cores", "memory", "gpus"].includes(name)).sort().slice(0, 3);
  const order = Object.keys(TONES);
  const wanted = (address.filter ?? "").toLowerCase();
  const matches = workers.filter((worker) => [worker.name, worker.class, worker.state, ...worker.jobs.map((job) => job.owner)].join(" ").toLowerCase().includes(wanted))
    // Only trouble goes first, so that a row stays in its place as its worker turns busy and idle.
    .sort((a, b) => Math.min(4, order.indexOf(a.state)) - Math.min(4, order.indexOf(b.state)) || a.name.localeCompare(b.name, "en", { numeric: true }));
  const cellsOf = (worker) => [
    worker.name, worker.class, toned(TONES[worker.state], worker.state), ...["cores", "memory", "gpus", ...others].map((name) => heldOf(name, worker)), holders(pool.pool, worker), notesOn(worker),
    pool.live ? workerActions(pool.pool, worker.name, { canPause: !worker.pause, canResume: worker.pause || ["draining", "set aside"].includes(worker.state), canRemove: !worker.slots.length }) : [],
  ];
  return [
    element("section", { id: "totals" }, tiles([
      ["workers", "Workers present", number(present.length)], ["cores", "Cores held", sum("cores")], ["memory", "Memory held", sum("memory")], ["gpus", "GPUs held", sum("gpus")],
      count("paused", "Paused", "warn"), count("lost", "Lost", "bad"),
    ])),
    panel("Workers",
      controls(filterBox(address, "filter", "Name, class, state or owner"), remark("workers-note", matches.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${number(matches.length)}.` : "")),
      table("workers", ["Worker", "Class", "State", "Cores", "Memory", "GPUs", ...others, "Held by~", "Note~", "~"], matches.slice(0, MOST_ROWS), (worker) => worker.name, cellsOf,
        workers.length ? "No worker matches." : "No worker has joined. Start one with 'shunter worker'.")),
  ];
}
