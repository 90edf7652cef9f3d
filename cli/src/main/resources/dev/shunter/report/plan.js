"use strict";

const plan = JSON.parse($("summary").textContent);
const [today, ...others] = plan.fleets;
const FIGURES = { p95_wait: "p95 wait", median_wait: "Median wait", weighted_mean_flow_time: "Mean flow" };
const TARGETS = { "p95-wait": "p95_wait", "median-wait": "median_wait", "mean-flow": "weighted_mean_flow_time" };
const COLOURS = ["#2f74dc", "#e08a1e", "#14a085", "#9259d1", "#d9534f", "#7a9a2e", "#d66ba0", "#0aa5d4"];
const OWNERS_SHOWN = 100;
const colour = (i) => COLOURS[i % COLOURS.length];
let chart;

function change(share) {
  const text = share == null ? "from 0" : `${share > 0 ? "+" : share < 0 ? "−" : ""}${percent(Math.abs(share))}`;
  return element("span", { className: share == null || share > 0.005 ? "bad" : share < -0.005 ? "good" : "soft" }, text);
}

function showFleets() {
  document.title = $("title").textContent = `What other machines would do for ${plan.title}`;
  $("subtitle").textContent = `${number(plan.jobs)} jobs under ${plan.policy}${plan.load === 1 ? "" : `, arriving ${plan.load} times as fast`}. Today: ${today.machines}`;
  const best = others.toSorted((a, b) => a.weighted_mean_flow_time - b.weighted_mean_flow_time)[0];
  if (best?.weighted_mean_flow_time < today.weighted_mean_flow_time) {
    $("verdict").append(element("strong", {}, best.name), ` helps most: the mean flow falls from ${duration(today.weighted_mean_flow_time)} to ${duration(best.weighted_mean_flow_time)}.`);
  } else {
    $("verdict").append(`Today's mean flow is ${duration(today.weighted_mean_flow_time)}${best ? ", and no other fleet has a lower one" : ""}.`);
  }
  fillTable($("fleets"), ["Fleet", "Added>", "Mean flow>", "Change>", "Median wait>", "p95 wait>", "Change>", "Utilisation>", "Machines~"], plan.fleets.map((fleet, i) => [
    [swatch(i ? colour(i - 1) : "var(--ink)"), fleet.name], i ? `${fleet.added}` : "", duration(fleet.weighted_mean_flow_time), i ? change(fleet.change.weighted_mean_flow_time) : "",
    duration(fleet.median_wait), duration(fleet.p95_wait), i ? change(fleet.change.p95_wait) : "", percent(fleet.utilisation), element("span", { className: "soft" }, fleet.machines),
  ]));
  $("sentences").append(...plan.sentences.map((sentence) => element("p", {}, sentence)));
  $("notes").hidden = plan.notes.length === 0;
  $("notes").append(...plan.notes.map((note) => element("p", { className: "soft" }, note)));
}

/** A line from today to each fleet, and one through the counts that each search has tried. */
function showChart(figure) {
  const searches = (plan.target?.classes ?? []).map((search) => {
    // A search that fails goes on far past where anything changes.
    const last = search.tried.findLastIndex((point, i) => i === 0 || Math.abs(point[figure] - search.tried[i - 1][figure]) > 0.01 * today[figure]);
    return { label: `more or fewer ${search.class}`, dash: [5, 4], points: search.tried.slice(0, search.fewest == null ? last + 2 : undefined) };
  });
  const lines = [...others.map((fleet) => ({ label: fleet.name, points: [today, fleet] })), ...searches].map((line, i) => ({ ...line, stroke: colour(i) }));
  lines.push({ label: "today", points: [today], stroke: () => cssColour("--ink") });
  const added = [...new Set(lines.flatMap(({ points }) => points.map((point) => point.added)))].sort((a, b) => a - b);
  const values = lines.map(({ points }) => added.map((count) => points.findLast((point) => point.added === count)?.[figure] ?? null));
  const series = lines.map(({ label, stroke, dash }) => ({ label, stroke, dash, width: 2, spanGaps: true, points: { show: true, size: 8, fill: stroke }, value: (_, value) => (value == null ? "" : duration(value)) }));
  if (TARGETS[plan.target?.figure] === figure) {
    series.push({ label: "target", stroke: () => cssColour("--soft"), dash: [2, 3], points: { show: false }, value: () => duration(plan.target.time) });
    values.push(added.map(() => plan.target.time));
  }
  const ticks = (plot) => timeTicks(0, plot.scales.y.max, 5);
  chart?.destroy();
  chart = lineChart($("chart"), {
    height: 340, data: [added, ...values], series: [{ label: "Machines added" }, ...series],
    scales: { x: { time: false, range: (_, min, max) => [min - 0.5, max + 0.5] }, y: { range: (_, min, max) => [0, 1.08 * max || 1] } },
    x: { label: "Machines added", incrs: [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10000] },
    y: { size: 70, splits: (plot) => ticks(plot).map(({ at }) => at), values: (plot) => ticks(plot).map(({ label }) => label) },
  });
}

function showOwners(figure) {
  $("by-owner").hidden = today.owners.every(({ owner }) => owner == null);
  $("owners-note").textContent = `${FIGURES[figure]}${today.owners.length > OWNERS_SHOWN ? `, for the ${OWNERS_SHOWN} owners with the most jobs` : ""}.`;
  fillTable($("owners"), ["Owner", "Jobs>", ...plan.fleets.map(({ name }) => `${name}>`)], today.owners.slice(0, OWNERS_SHOWN).map(({ owner, jobs }, row) => [
    owner ?? "(none)", number(jobs), ...plan.fleets.map(({ owners }, i) => [duration(owners[row][figure]), ...(i ? [" ", change(owners[row].change[figure])] : [])]),
  ]));
}

function choose(figure) {
  $("figures").replaceChildren(...Object.entries(FIGURES).map(([key, label]) => element("button", { type: "button", ariaPressed: key === figure, onclick: () => choose(key) }, label)));
  showChart(figure);
  showOwners(figure);
}

showFleets();
choose(TARGETS[plan.target?.figure] ?? "p95_wait");
