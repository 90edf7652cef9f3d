// The charts. Each is drawn into a holder, which keeps it from one poll to the next.

const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

export const chartHolder = (id, className = "chart") => element("div", { id, className });

/** Each line has a label, a colour and a value for each of the Unix times. One that is filled holds its value until the next time. */
export function drawLines(holder, times, lines) {
  const labels = JSON.stringify(lines.map(({ label }) => label));
  if (holder.labels !== labels) {
    holder.chart?.destroy();
    const series = lines.map(({ label, colour, filled }) => ({
      label, stroke: colour, points: { show: false }, value: (_, value) => (value == null ? "" : number(value)),
      ...(filled ? { fill: colour, width: 0, paths: uPlot.paths.stepped({ align: 1 }) } : { width: 2 }),
    }));
    holder.labels = labels;
    holder.classList.toggle("stacked", lines[0].filled === true);
    holder.chart = lineChart(holder, {
      height: 170, data: [[], ...lines.map(() => [])], series: [{ label: "time", class: "unlisted" }, ...series],
      scales: { y: { range: (_, __, most) => [0, most * 1.05 || 1] } },
      x: { size: 28, splits: (_, __, from, to) => clockTicks(from, to, 3).map(({ at }) => at), values: ({ scales: { x } }) => clockTicks(x.min, x.max, 3).map(({ label }) => label) },
      y: { size: 56, values: (_, splits) => splits.map((value) => (value < 10_000 ? number(value) : compact.format(value))) },
    });
  }
  holder.chart.setData([times, ...lines.map(({ values }) => values)]);
}

/** The last ten minutes. A status comes only when something changes, so the counts hold from one to the next. */
export function drawHistory(backlog, rates, history, now) {
  const span = Math.min(600, Math.max(10, now - history[0].at));
  const step = Math.max(1, span / 60);
  const times = Array.from({ length: Math.ceil(span / step) + 1 }, (_, i) => now + (i - Math.ceil(span / step)) * step);
  const at = (time) => history.findLast((sample) => sample.at <= time);
  const count = (key) => times.map((time) => at(time)?.[key]);
  const rate = (key) => times.map((time) => at(time) && (at(time)[key] - (at(time - 3 * step) ?? history[0])[key]) / (3 * step));
  drawLines(backlog, times, [{ label: "waiting", colour: "#e08a1e", values: count("waiting") }, { label: "running", colour: "#4285dd", values: count("running") }]);
  drawLines(rates, times, [{ label: "arrivals", colour: "#4285dd", values: rate("accepted") }, { label: "completions", colour: "#14a085", values: rate("finished") }]);
}

/** The median of real over expected time, for runs that have succeeded. */
export const medianOverrun = (runs) => runs.map((run) => (run.end - run.start) / Math.max(1e-3, run.expected_time)).sort((a, b) => a - b)[runs.length >> 1];

export function drawEstimates(holder, runs) {
  const canvas = (holder.chart ??= holder.appendChild(element("canvas", { role: "img", ariaLabel: "Scatter plot of run times" })));
  const [width, height, left, bottom] = [canvas.clientWidth, canvas.clientHeight, 52, 18];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const points = runs.map((run) => [run.expected_time, run.end - run.start].map((time) => Math.log10(Math.max(1e-3, time))));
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

function colourOf(run) {
  if (run.running) return 5;
  if (run.succeeded) return Gantt.colourOf(run.waited, run.end - run.start);
  if (["failed", "timed_out"].includes(run.outcome)) return 4;
  return run.stop ? Gantt.STOPPED : 6;
}

/** `open` is called with the id of a job that is clicked. */
export function drawRuns(holder, pool, open) {
  const gantt = (holder.chart ??= new Gantt(holder, (i) => gantt.bars.jobs[i] && open(gantt.bars.jobs[i])));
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
    colour: runs.map(colourOf),
    describe: (i) => `${runs[i].job ?? ""}\n${runs[i].machine}, ${runs[i].running ? "running for" : `${runs[i].outcome.replace("_", " ")} after`} ${duration(runs[i].end - runs[i].start)} ${runs[i].stop ?? ""}`.trim(),
  });
}
