// The panels of the chosen pool.
"use strict";

const MOST_CELLS = 2500;
const MOST_ROWS = 100;

let shown;
let charts;
const gantt = new Gantt($("gantt"), (i) => gantt.bars.jobs[i] && lookUp(gantt.bars.jobs[i], shown.pool));
$("gantt-key").append(...Gantt.key(), element("span", {}, "Drag to zoom, double-click to follow again."));
$("machine-filter").oninput = () => showMachines(shown);

function showPool(pool, now) {
  if (pool.pool !== shown?.pool) gantt.zoomed = null;
  shown = pool;
  $("pool-title").textContent = pool.mode === "live" ? `${pool.pool}: ${pool.phase}` : `${pool.pool}: ${pool.phase}, at ${duration(pool.time)} on its clock`;
  const failed = pool.totals.failed + pool.totals.timed_out;
  const tiles = [
    ["accepted", "Accepted", number(pool.totals.accepted)],
    ["succeeded", "Succeeded", number(pool.totals.succeeded)],
    ...(pool.mode === "live" ? [["failed", "Failed", number(failed)]] : []),
    ["waiting", "Waiting", number(pool.queued + pool.held)],
    ["arrivals", "Arrivals a minute", number(60 * pool.arrival_rate)],
    ["completions", "Completions a minute", number(60 * pool.completion_rate)],
    ["flow", "Weighted mean flow", duration(pool.totals.weighted_mean_flow_time)],
    ...(pool.mode === "live" ? [] : [["completion", "Weighted completion", `${number(pool.totals.weighted_completion_time)} s`]]),
  ];
  whenChanged($("tiles"), tiles, () => $("tiles").replaceChildren(...tiles.map(([figure, label, value]) => {
    const shownValue = element("dd", { className: figure === "failed" && failed ? "bad" : "" }, value);
    shownValue.dataset.figure = figure;
    return element("div", {}, element("dt", {}, label), shownValue);
  })));
  fillTable($("classes"), ["Class", "Busy>", "Waiting>", "", "Utilisation>"],
    pool.classes.slice(0, MOST_ROWS).map((kind) => [kind.class, `${number(kind.busy)} of ${number(kind.machines)}`, number(kind.waiting), bar(kind.utilisation), percent(kind.utilisation)]),
    "No worker has joined.");
  fillTable($("percentiles"), ["", "Median>", "p90>", "p99>"],
    [["Wait", pool.wait], ["Flow time", pool.flow_time]].map(([name, of]) => [name, duration(of.p50), duration(of.p90), duration(of.p99)]));
  $("percentiles-note").textContent = `Of the ${number(pool.wait.jobs)} jobs seen to start${pool.mode === "live" ? " in the last 15 to 30 minutes" : ""}.`;
  showHistory(pool, pool.phase === "closed" ? pool.updated_at : now);
  showEstimates(pool.runs.filter((run) => run.succeeded));
  showRuns(pool);
  showMachines(pool);
  showLearnt(pool);
  showOwners(pool);
  showResources(pool);
  showWorkers(pool);
  followJobs(pool);
}

function showOwners({ status: { shares, machines } }) {
  const owners = shares?.owners ?? [];
  $("sharing").hidden = !owners.some(({ owner }) => owner);
  $("owners-note").textContent = `Fair shares are ${shares?.fair_share ? "on" : "off"}.`;
  whenChanged($("owners"), [owners, machines.length], () => fillTable($("owners"), ["Owner~", "Slots>", "", "Running>", "Waiting>", "Share>", "Cap>"],
    owners.slice(0, MOST_ROWS).map(({ owner, slots, running, waiting, share, cap }) =>
      [owner ?? element("span", { className: "soft" }, "no owner"), number(slots), bar(slots / Math.max(1, slots, machines.length)), number(running), number(waiting), `${share}`, `${cap ?? ""}`])));
}

function showResources({ status: { resources } }) {
  const workers = (resources?.workers ?? []).filter(({ total }) => Object.keys(total).length).slice(0, MOST_ROWS);
  const names = [...new Set(workers.flatMap(({ total }) => Object.keys(total)))].sort().slice(0, 6);
  const cells = ({ total, held }, name) => (Object.hasOwn(total, name) ? [`${amount(name, held[name])} of ${amount(name, total[name])}`, bar(held[name] / total[name])] : ["", ""]);
  $("sizes").hidden = !workers.length;
  whenChanged($("resources"), workers, () => fillTable($("resources"), ["Worker", "Class", "Slots>", ...names.flatMap((name) => [`${{ memory: "Memory", gpus: "GPUs" }[name] ?? name}>`, ""])],
    workers.map((worker) => [worker.machine.replace(/-\d+$/, ""), worker.machine_class, number(worker.slots), ...names.flatMap((name) => cells(worker, name))])));
}

function showWorkers({ time, status }) {
  const workers = (status.details?.workers ?? []).slice(0, MOST_ROWS);
  $("trouble").hidden = !workers.length;
  const next = ({ state, back_at: back }) => (state === "failing" ? `; next try in ${duration(Math.max(0, back - time))}` : "");
  const rows = workers.map((worker) => [worker.name, worker.state, number(worker.succeeded), number(worker.failed), worker.reason ? `Set aside: ${worker.reason}${next(worker)}` : ""]);
  whenChanged($("workers"), rows, () => fillTable($("workers"), ["Worker", "State", "Succeeded>", "Failed>", "Why~"], rows));
}

function showLearnt({ policy, phase, estimates, kinds_learnt: kinds, estimates_problem: problem }) {
  $("learning").hidden = !kinds && (policy !== "auto" || phase === "closed");
  const name = ({ kind, owner }) => element("span", {}, kind ?? "no kind", element("span", { className: "soft" }, owner ? `, of ${owner}` : ""));
  const use = (kind) => (kind ? [`${kind.peak_cores.toFixed(1)}/${kind.slots}`, ofAsked("memory", kind.peak_memory, kind.memory)] : ["", ""]);
  whenChanged($("learnt"), [estimates, problem], () => fillTable($("learnt"), ["Kind~", "Class", "Time for a size of 1>", "Runs>", "Cores used/asked>", "Memory used/asked>"],
    estimates.flatMap((estimate) => estimate.classes.map((on, i) => [name(estimate), on.machine_class, duration(on.time_per_unit), number(on.runs), ...use(i === 0 && estimate.resources)])),
    problem ? `Not known: ${problem}.` : "Nothing yet. A pool learns from the runs that succeed."));
  $("learnt-note").textContent = kinds > estimates.length ? `The ${estimates.length} kinds with the most runs, of ${number(kinds)}. 'shunter estimates' lists them all.` : "";
}

function showHistory({ history }, now) {
  const line = (label, stroke) => ({ label, stroke, width: 2, points: { show: false }, value: (_, value) => (value == null ? "" : number(value)) });
  const chart = (id, ...lines) => lineChart($(id), {
    height: 170, data: [[], [], []], series: [{ label: "time", class: "unlisted" }, ...lines],
    scales: { y: { range: (_, __, most) => [0, Math.max(1, most * 1.05)] } },
    x: { size: 28, splits: (_, __, from, to) => clockTicks(from, to, 3).map(({ at }) => at), values: ({ scales: { x } }) => clockTicks(x.min, x.max, 3).map(({ label }) => label) },
    y: { size: 48, values: (_, splits) => splits.map(number) },
  });
  charts ??= [chart("backlog", line("waiting", "#e08a1e"), line("running", "#4285dd")), chart("rates", line("arrivals", "#4285dd"), line("completions", "#14a085"))];
  // A status comes only when something changes, so the counts hold from one to the next.
  const span = Math.min(600, Math.max(10, now - history[0].at));
  const step = Math.max(1, span / 60);
  const times = Array.from({ length: Math.ceil(span / step) + 1 }, (_, i) => now + (i - Math.ceil(span / step)) * step);
  const at = (time) => history.findLast((sample) => sample.at <= time);
  const rate = (key) => times.map((time) => at(time) && (at(time)[key] - (at(time - 3 * step) ?? history[0])[key]) / (3 * step));
  charts[0].setData([times, times.map((time) => at(time)?.waiting), times.map((time) => at(time)?.running)]);
  charts[1].setData([times, rate("accepted"), rate("finished")]);
}

function showEstimates(runs) {
  const canvas = $("estimates");
  const [width, height, left, bottom] = [canvas.clientWidth, canvas.clientHeight, 52, 18];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const points = runs.map((run) => [run.expected_time, run.end - run.start].map((time) => Math.log10(Math.max(1e-3, time))));
  const ratios = points.map(([expected, real]) => 10 ** (real - expected)).sort((a, b) => a - b);
  $("estimates-note").textContent = runs.length ? `The median run took ${number(ratios[runs.length >> 1])} times its estimate. Those above the line overran.` : "No run has succeeded yet.";
  if (!runs.length) return;
  const [low, high] = [Math.min(...points.flat()) - 0.2, Math.max(...points.flat()) + 0.2];
  const x = (value) => left + ((value - low) / (high - low)) * (width - left);
  const y = (value) => (1 - (value - low) / (high - low)) * (height - bottom);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { strokeStyle: cssColour("--line"), fillStyle: cssColour("--soft"), font: "11px system-ui, sans-serif", textBaseline: "middle" });
  pen.strokeRect(left, 0.5, width - left - 0.5, height - bottom);
  pen.stroke(new Path2D(`M${x(low)} ${y(low)} L${x(high)} ${y(high)}`));
  for (const { at: value, label } of logTicks(low, high).filter((_, i, all) => all.length < 5 || i % 2 === 0)) {
    pen.fillText(label, 0, y(value));
    pen.fillText(label, x(value) - pen.measureText(label).width / 2, height - 7);
  }
  pen.fillStyle = "rgba(66, 133, 221, 0.5)";
  for (const [expected, real] of points) pen.fillRect(x(expected) - 1.5, y(real) - 1.5, 3, 3);
}

function showRuns(pool) {
  const machines = pool.status.machines;
  const origin = pool.mode === "live" ? Date.parse(pool.status.opened_at) / 1000 : null;
  const running = machines.filter((machine) => machine.busy).map(({ job, machine, running_since }) => ({ job, machine, start: running_since, end: pool.time, running: true }));
  // With hundreds of runs on each machine, the newest would be too thin to see.
  const ended = pool.runs.slice(-60 * Math.max(3, machines.length));
  const runs = [...running, ...ended.flatMap((run) => run.machines.map((machine) => ({ ...run, machine })))];
  const rows = [...new Set([...machines, ...runs].map(({ machine }) => machine))];
  const rowOf = new Map(rows.map((name, row) => [name, row]));
  const to = pool.phase === "closed" && ended.length ? ended.at(-1).end : pool.time;
  const from = ended.length < pool.totals.succeeded && ended.length ? ended[0].end : Math.min(to, ...runs.slice(-5000).map((run) => run.start));
  gantt.show({
    rows, from: Math.min(from, to - 1e-3), to, origin,
    jobs: runs.map((run) => run.job), row: runs.map((run) => rowOf.get(run.machine)), start: runs.map((run) => run.start), end: runs.map((run) => run.end),
    colour: runs.map((run) => (run.running ? 5 : run.succeeded ? Gantt.colourOf(run.waited, run.end - run.start) : ["failed", "timed_out"].includes(run.outcome) ? 4 : run.stop ? Gantt.STOPPED : 6)),
    describe: (i) => `${runs[i].job ?? ""}\n${runs[i].machine}, ${runs[i].running ? "running for" : `${runs[i].outcome.replace("_", " ")} after`} ${duration(runs[i].end - runs[i].start)} ${runs[i].stop ?? ""}`.trim(),
  });
}

function showMachines({ pool, status: { machines, details } }) {
  const aside = new Set(details?.workers.filter((worker) => worker.reason).flatMap((worker) => worker.machines));
  const state = (machine) => (machine.draining ? "draining" : aside.has(machine.machine) ? "set aside" : machine.busy ? "busy" : "idle");
  whenChanged($("cells"), [machines, [...aside]], () => {
    $("cells").className = machines.length > 150 ? "many" : "";
    $("cells").replaceChildren(...machines.slice(0, MOST_CELLS).map((machine) =>
      element("i", { className: machine.waiting && !machine.draining ? "queue" : state(machine), title: `${machine.machine}: ${state(machine)}, ${machine.waiting} waiting` })));
  });
  const wanted = $("machine-filter").value.toLowerCase();
  const matches = machines.filter((machine) => `${machine.machine} ${machine.machine_class} ${state(machine)}`.toLowerCase().includes(wanted)).sort((a, b) => b.waiting - a.waiting);
  const rows = matches.slice(0, MOST_ROWS).map((machine) => [machine.machine, machine.machine_class, state(machine), number(machine.waiting), machine.job ?? ""]);
  $("machines-note").replaceChildren(
    ...[["var(--line)", "idle"], ["#4285dd", "busy"], ["#eeaa34", "has a queue"], ["#8c5abe", "draining"], ["#d64545", "set aside"]].map(([colour, name]) => element("span", {}, swatch(colour), name)),
    matches.length > MOST_ROWS ? `The ${MOST_ROWS} longest queues of ${number(matches.length)}:` : "");
  whenChanged($("machines"), [pool, rows], () => fillTable($("machines"), ["Slot", "Class", "State", "Waiting>", "Job"],
    rows.map((row) => [...row.slice(0, 4), row[4] && link(row[4], () => lookUp(row[4], pool))]), wanted ? "No slot matches." : "No worker has joined."));
}
