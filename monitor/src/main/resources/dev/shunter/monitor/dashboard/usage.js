// The view of who uses a pool: what each owner holds now, and has held over a period.
import { periodControls, periodOf } from "./address.js";
import { chartHolder, drawLines } from "./charts.js";
import { gauge, groupBy, total, workersOf } from "./computers.js";
import { anchor, controls, dated, panel, remark, sentence, table, toned } from "./dom.js";
import { get } from "./session.js";

export const pace = 5000;

const RESOURCES = { cores: "Cores", gpus: "GPUs", memory: "Memory" };
const COLOURS = ["#4285dd", "#e08a1e", "#14a085", "#d64545", "#8c5abe", "#b8a11c", "#d864a8"];
const OTHERS = "#8793a5";
const MOST_ROWS = 100;

export async function load({ address, all }) {
  const [pool, period] = await Promise.all([get("api/computers", { pool: address.pool }), get("api/usage", { pool: address.pool, ...periodOf(address, all.now) })]);
  return { pool, period, loading: period.loading };
}

const sumsOf = (items) => Object.fromEntries(Object.keys(RESOURCES).map((name) => [name, total(items, (item) => item[name])]));

/** Each owner's sums. The first has the largest share of any one resource, so one who holds every GPU is never last. */
function ranked(groups, whole) {
  const largestShare = (owner) => Math.max(...Object.keys(RESOURCES).map((name) => owner[name] / whole[name] || 0));
  return [...groups].map(([owner, items]) => ({ owner, items, ...sumsOf(items) })).sort((a, b) => largestShare(b) - largestShare(a) || a.owner.localeCompare(b.owner));
}

const overPeriod = ({ use }) => ranked(groupBy(use, ({ owner }) => owner), sumsOf(use));
const nameOf = (pool, owner) => (owner ? anchor(owner, { view: "jobs", pool, owner }) : toned("soft", "no owner"));

function nowTable(pool) {
  const capacity = sumsOf(workersOf(pool).filter((worker) => worker.slots.length).map(({ has }) => has));
  const rules = new Map(pool.owners.map((owner) => [owner.owner ?? "", owner]));
  const groups = new Map([...[...rules.keys()].map((owner) => [owner, []]), ...groupBy(pool.running, ({ owner }) => owner ?? "")]);
  return table("owners", ["Owner~", ...Object.values(RESOURCES), "Running>", "Waiting>", "Share>", "Caps"], ranked(groups, capacity).slice(0, MOST_ROWS), ({ owner }) => owner, (held) => {
    const { waiting, share, cap, cap_gpus: gpuCap } = rules.get(held.owner) ?? {};
    return [
      nameOf(pool.pool, held.owner), ...Object.keys(RESOURCES).map((name) => (capacity[name] ? gauge(`${amount(name, held[name])} of ${amount(name, capacity[name])}`, held[name] / capacity[name]) : "")),
      number(held.items.length), number(waiting), `${share ?? ""}`, [cap && `${cap} cores`, gpuCap && `${gpuCap} GPUs`].filter(Boolean).join(", "),
    ];
  }, "No job runs or waits.");
}

function periodTable(pool, period) {
  const whole = sumsOf(period.use);
  const hours = (name, owner) => (whole[name] ? gauge(number(owner[name] / 3600 / (name === "memory" ? 2 ** 30 : 1)), owner[name] / whole[name]) : "");
  return table("used", ["Owner~", "Core-hours", "GPU-hours", "Memory, in G-hours"], overPeriod(period).slice(0, MOST_ROWS), ({ owner }) => owner,
    (owner, i) => [[swatch(COLOURS[i] ?? OTHERS), nameOf(pool, owner.owner)], ...Object.keys(RESOURCES).map((name) => hours(name, owner))], "Nothing ran in this period.");
}

const usedIn = (period) => Object.keys(RESOURCES).filter((name) => period.use.some((use) => use[name] > 0));

export function render({ pool, period }, { address }) {
  const step = period.step > 3600 ? duration(period.step) : "hour";
  return [
    panel("Held now", nowTable(pool), remark("owners-note", `Fair shares are ${pool.fair_share ? "on" : "off"}. Memory is what jobs asked for.`)),
    panel("Held over time", controls(...periodControls(address)), periodTable(pool.pool, period),
      remark("period-note", [`from ${dated(period.from)} to ${dated(period.until)}`, `the charts show the mean of each ${step}`, ...period.notes].map(sentence).join(" "))),
    element("div", { id: "charts", className: "trio" }, ...usedIn(period).map((name) => panel(name === "memory" ? "Memory, in G" : RESOURCES[name], chartHolder(`held-${name}`)))),
  ];
}

/** The owners are stacked, in the colours of the table. */
export function draw({ period }) {
  const { from, until, step } = period;
  const times = Array.from({ length: Math.ceil((until - from) / step) }, (_, i) => from + i * step);
  const owners = overPeriod(period);
  const layers = owners.slice(0, COLOURS.length).map(({ owner, items }, i) => ({ label: owner || "no owner", colour: COLOURS[i], items }));
  if (owners.length > layers.length) layers.push({ label: "others", colour: OTHERS, items: owners.slice(layers.length).flatMap(({ items }) => items) });
  for (const name of usedIn(period)) {
    const tops = times.map(() => 0);
    const lines = layers.map(({ label, colour, items }) => {
      for (const use of items) tops[(use.at - from) / step] += use[name] / Math.min(step, until - use.at) / (name === "memory" ? 2 ** 30 : 1);
      return { label, colour, filled: true, values: [...tops, tops.at(-1)] };
    });
    drawLines($(`held-${name}`), [...times, until], lines.reverse());
  }
}
