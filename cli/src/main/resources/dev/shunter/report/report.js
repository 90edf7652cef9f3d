"use strict";

const summary = JSON.parse($("summary").textContent);
const runs = summary.policies;
const size = runs[0].jobs;
const machines = summary.machines.flatMap(({ name, count, per_worker: slots }) =>
  Array.from({ length: count }, (_, i) => (slots ? `${name}-${Math.floor(i / slots) + 1}-${(i % slots) + 1}` : `${name}-${i + 1}`)));
const gantt = new Gantt($("gantt"));
const COLOURS = {
  auto: "#0aa5d4", backfill: "#7a9a2e", adaptive: "#2f74dc", tight: "#14a085", paper: "#9259d1", "shared-wspt": "#e08a1e",
  "shared-fifo": "#d9534f", "earliest-finish": "#a38b2c", "shortest-queue": "#d66ba0", "round-robin": "#8793a3",
};

function showFigures() {
  const [best, bound] = [runs[0], summary.lower_bound];
  document.title = $("title").textContent = `Policies compared on ${summary.title}`;
  $("subtitle").textContent = `${number(size)} jobs on ${summary.machines.map(({ name, count }) => `${count} × ${name}`).join(", ")}, with ${summary.estimates} estimates`;
  $("verdict").append(
    element("strong", {}, best.policy),
    ` does best, with a weighted mean flow time of ${duration(best.weighted_mean_flow_time)}. `,
    best.stops ? `It makes ${number(best.stops)} stop${best.stops === 1 ? "" : "s"}. The bounds are for schedules that never stop a job, so it can be below them.`
      : `That is at most ${percent(best.ratio_to_lower_bound - 1)} above the best possible${bound.holds_with_stops === false ? " with no stops" : ""}.`,
  );
  // The bars of the far worse ones are cut off, or no other could be seen.
  const worst = Math.min(runs.at(-1).weighted_mean_flow_time, 4 * best.weighted_mean_flow_time) || 1;
  fillTable($("ranking"), ["Policy", "Weighted mean flow>", "", "Over bound>", "p99 wait>", "Longest wait>", "Total weighted completion>"], [
    ...runs.map((run) => [
      [swatch(COLOURS[run.policy]), run.policy, element("span", { className: "soft" }, run.baseline ? " baseline" : "")],
      duration(run.weighted_mean_flow_time), bar(run.weighted_mean_flow_time / worst, COLOURS[run.policy]),
      run.ratio_to_lower_bound.toFixed(3), duration(run.p99_wait), duration(run.longest_wait), `${number(run.weighted_completion_time)} s`,
    ]),
    ["Lower bound", duration(bound.weighted_mean_flow_time), bar(bound.weighted_mean_flow_time / worst, "var(--ink)"), "1.000", "", "", `${number(bound.weighted_completion_time)} s`],
  ]);
  fillTable($("bounds"), ["Bound", "Weighted mean flow>", "Total weighted completion>"],
    [["No job waits", bound.floor], ["Dual fitting", bound.dual_fitting], [bound.prices_settled ? "Prices" : "Prices (time ran out)", bound.prices]]
      .filter(([, it]) => it).map(([name, it]) => [name, duration(it.weighted_mean_flow_time), `${number(it.weighted_completion_time)} s`]));
  $("proof-note").hidden = $("proofs").hidden = !bound.dual_fitting;
  $("proof-note").textContent = `The theorem on this trace${summary.exact_estimates ? "" : ", run again with exact estimates"}: the total is at most the sum of costs, and at most 7.216 times the dual bound.`;
  fillTable($("proofs"), ["Policy", "Total>", "Sum of costs>", "Over its own dual bound>"],
    runs.filter((run) => run.with_exact_estimates).map(({ policy, with_exact_estimates: proof }) =>
      [policy, `${number(proof.weighted_completion_time)} s`, `${number(proof.sum_of_costs)} s`, proof.dual_fitting_ratio.toFixed(3)]));
  $("notes").hidden = summary.notes.length === 0;
  $("notes").append(...summary.notes.map((note) => element("p", { className: "soft" }, note)));
}

/** HtmlReport gives the layout. */
async function unpack() {
  const text = atob($("jobs").textContent);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const buffer = await new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  let offset = 0;
  const column = (Type) => new Type(buffer, (offset += size * Type.BYTES_PER_ELEMENT) - size * Type.BYTES_PER_ELEMENT, size);
  const [release, weight] = [column(Float64Array), column(Float32Array)];
  for (const run of runs) Object.assign(run, { wait: column(Float32Array), time: column(Float32Array), machine: column(Float32Array) });
  const { ids, spans, stays } = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, offset)));
  runs.forEach((run, i) => Object.assign(run, { spans: spans[i], stays: stays[i] }));
  return { release, weight, id: ids };
}

/** One bar for each machine of each job. A job's first bar has the job's own number. */
function barsOf(run) {
  const [job, row] = [Array.from(run.machine.keys()), Array.from(run.machine)];
  for (let i = 0; i < run.spans.length; i += 3) {
    for (let k = 0; k < run.spans[i + 2]; k++) {
      job.push(run.spans[i]);
      row.push(run.spans[i + 1] + k);
    }
  }
  return { job, row };
}

const seriesOf = (value) => runs.map((run) => ({ label: run.policy, stroke: COLOURS[run.policy], width: run.baseline ? 1.25 : 2.25, points: { show: false }, value: (_, v) => (v == null ? "" : value(v)) }));

const tickedBy = (ticks) => ({ splits: (chart) => ticks(chart).map(({ at }) => at), values: (chart) => ticks(chart).map(({ label }) => label) });

function showFlows(jobs) {
  const [LOWEST, PER_DECADE, BINS] = [-6, 30, 19 * 30];
  const total = jobs.weight.reduce((sum, weight) => sum + weight, 0) || 1;
  const curves = runs.map((run) => {
    const bins = new Float64Array(BINS);
    for (let j = 0; j < size; j++) bins[Math.max(0, Math.ceil((Math.log10(run.wait[j] + run.time[j]) - LOWEST) * PER_DECADE))] += jobs.weight[j] / total;
    for (let i = 1; i < BINS; i++) bins[i] += bins[i - 1];
    return bins;
  });
  // The ends are left out, where a few odd jobs would take up half the chart.
  const first = Math.max(0, Math.min(...curves.map((bins) => bins.findIndex((share) => share > 0.015))) - 5);
  const last = Math.max(first + PER_DECADE, ...curves.map((bins) => bins.findIndex((share) => share > 0.999) + 2));
  const times = Array.from({ length: last - first }, (_, i) => LOWEST + (first + i) / PER_DECADE);
  const ticks = (chart) => logTicks(chart.scales.x.min, chart.scales.x.max);
  lineChart($("flows"), {
    data: [times, ...curves.map((bins) => Array.from(bins.subarray(first, last)))],
    series: [{ label: "within", value: (_, v) => (v == null ? "" : duration(10 ** v)) }, ...seriesOf(percent)],
    scales: { y: { range: [0, 1] } },
    x: tickedBy(ticks),
    y: { values: (_, splits) => splits.map((share) => `${Math.round(100 * share)}%`) },
  });
}

function showBacklog(jobs) {
  const BINS = 500;
  const lastStart = (run) => run.wait.reduce((latest, wait, j) => Math.max(latest, jobs.release[j] + wait), 0);
  // A policy far worse than the best would squeeze the others into a corner.
  const span = Math.min(Math.max(...runs.map(lastStart)), 2 * lastStart(runs[0])) || 1;
  const curves = runs.map((run) => {
    const starts = jobs.release.map((release, j) => release + run.wait[j]).sort();
    let [arrived, started] = [0, 0];
    return Array.from({ length: BINS + 1 }, (_, bin) => {
      let most = arrived - started;
      const until = (bin * span) / BINS;
      for (; arrived < size && jobs.release[arrived] <= until; arrived++) {
        while (started < size && starts[started] <= jobs.release[arrived]) started++;
        most = Math.max(most, arrived + 1 - started);
      }
      while (started < size && starts[started] <= until) started++;
      return most;
    });
  });
  const ticks = (chart) => timeTicks(chart.scales.x.min, chart.scales.x.max, chart.width / 90);
  lineChart($("backlog"), {
    data: [Array.from({ length: BINS + 1 }, (_, bin) => (bin * span) / BINS), ...curves],
    series: [{ label: "at", value: (_, v) => (v == null ? "" : duration(v)) }, ...seriesOf(number)],
    x: tickedBy(ticks),
  });
}

function showSchedules(jobs) {
  let found = -1;
  const find = (j) => {
    found = j;
    $("found").textContent = j < 0 ? "No job has this id." : gantt.bars.describe(j).replaceAll("\n", ": ");
    if (j >= 0) gantt.focus(j);
  };
  const choose = (run) => {
    const { job, row } = barsOf(run);
    const last = new Map(run.stays.filter(({ stop }) => !stop).map((stay) => [stay.job, stay.start]));
    const start = job.map((j) => last.get(j) ?? jobs.release[j] + run.wait[j]);
    const end = job.map((j) => jobs.release[j] + run.wait[j] + run.time[j]);
    const colour = job.map((j) => Gantt.colourOf(run.wait[j], run.time[j]));
    const stops = [];
    for (const stay of run.stays.filter(({ stop }) => stop)) {
      for (const machine of stay.machines) {
        const i = job.length;
        [job[i], row[i], start[i], end[i], colour[i], stops[i]] = [stay.job, machine, stay.start, stay.end, Gantt.STOPPED, stay.stop];
      }
    }
    const describe = (i, j = job[i]) => `${jobs.id[j]}\n${machines[row[i]]}, weight ${number(jobs.weight[j])}, waited ${duration(run.wait[j])}, ran ${duration(last.has(j) ? end[i] - start[i] : run.time[j])}${stops[i] ? `, and was stopped ${stopCause(stops[i])}` : ""}`;
    gantt.show({ rows: machines, row, start, end, colour, from: 0, to: run.span, describe });
    for (const button of $("policies").children) button.ariaPressed = button.textContent === run.policy;
    if (found >= 0) find(found);
    const longest = [];
    for (let j = 0; j < size; j++) {
      if (longest.length < 8 || run.wait[j] > run.wait[longest[7]]) longest.splice(0, 8, ...[...longest, j].sort((a, b) => run.wait[b] - run.wait[a]).slice(0, 8));
    }
    $("waits-title").textContent = `Longest waits under ${run.policy}`;
    fillTable($("waits"), ["Job", "Machine", "Weight>", "Waited>", "Ran>"],
      longest.map((j) => [link(jobs.id[j], () => find(j)), machines[run.machine[j]], number(jobs.weight[j]), duration(run.wait[j]), duration(run.time[j])]));
  };
  $("policies").append(...runs.map((run) => element("button", { onclick: () => choose(run) }, run.policy)));
  $("key").append(...Gantt.key([0, 1, 2, 3, ...(runs.some((run) => run.stops) ? [Gantt.STOPPED] : [])]));
  $("zoom-in").onclick = () => gantt.zoomBy(0.5);
  $("zoom-out").onclick = () => gantt.zoomBy(2);
  $("earlier").onclick = () => gantt.zoomBy(1, -0.5);
  $("later").onclick = () => gantt.zoomBy(1, 0.5);
  $("whole").onclick = () => gantt.zoomTo(null);
  $("find").onsubmit = (event) => {
    event.preventDefault();
    find(jobs.id.indexOf($("job").value));
  };
  choose(runs[0]);
}

showFigures();
unpack().then((jobs) => {
  showFlows(jobs);
  showBacklog(jobs);
  showSchedules(jobs);
});
