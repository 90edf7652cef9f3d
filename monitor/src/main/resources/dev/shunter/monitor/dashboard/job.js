// The view of one job: its limits and use, its runs, its output, and why it went where it did.
import { jobActions, waits } from "./actions.js";
import { change } from "./address.js";
import { anchor, coarse, controls, dated, panel, remark, sentence, table } from "./dom.js";
import { fromNow, noteOn, quoted, stateOf } from "./jobs.js";
import { get, nullFor } from "./session.js";
import { terminalText } from "./terminal.js";

export const pace = 2000;

const DENIED = { output: "", remarks: ["only its owner can read its output"] };

export async function load({ address: { pool, id }, pool: { mode }, last }) {
  const live = mode === "live";
  // A replay's history is a search of its topics, and a replay reruns nothing.
  if (!live && last?.history?.state === "succeeded") return last;
  const [history, page] = await Promise.all([get("api/job", { pool, id }).catch(nullFor(404)), live ? get("api/jobs", { pool, id, from: 0, limit: 1, brief: !last }) : null]);
  if (history?.progress) change({ view: "jobs", id: "", array: id });
  const job = page?.jobs.find((each) => each.job === id);
  const run = JSON.stringify([job?.submitted_at, job?.attempt, job?.state]);
  const unchanged = last?.run === run && job?.ended_at != null;
  const printed = unchanged || !job ? last?.printed : (await get("api/output", { pool, id }).catch(nullFor(403))) ?? DENIED;
  const box = $("job-output");
  return { history, job, now: page?.now, run, printed, atEnd: !box || box.scrollTop + box.clientHeight >= box.scrollHeight - 4 };
}

function facts({ job, now }) {
  const { spec = {} } = job;
  const ofAsked = (used, asked) => [used, asked && `asked for ${asked}`].filter(Boolean).join(", ");
  const pairs = [
    ["Owner", job.owner], ["Array", job.array && anchor(job.array, { view: "jobs", pool: job.pool, array: job.array })], ["Kind", job.kind],
    ["Submitted", dated(job.submitted_at)], ["Started", dated(job.started_at)], ["Ended", dated(job.ended_at)],
    ["Expected start", waits(job) && fromNow(now, job.expected_start)], ["Expected end", fromNow(now, job.expected_end)],
    ["Ran", coarse(job.run_time)], ["Time limit", spec?.time_limit ? duration(spec.time_limit) : "none"],
    ["Cores", ofAsked(job.cpu_time != null && `${duration(job.cpu_time)} of CPU time`, job.slots)],
    ["Memory", ofAsked(job.peak_memory != null && `${amount("memory", job.peak_memory)} at its peak`, job.memory && amount("memory", job.memory))],
    ["GPUs", job.gpus], ...Object.entries(job.resources ?? {}), ["Only on", job.on?.join(", ")], ["Not on", job.not_on?.join(", ")],
    ["Retries", spec?.retries], ["Weight", job.weight !== 1 && job.weight], ["Resumable", job.resumable && "yes"], ["Directory", job.directory],
    ...Object.entries(job.labels ?? {}).map(([name, text]) => [name.replaceAll("_", " "), text]),
  ];
  return element("dl", { id: "job-facts" }, ...pairs.filter(([, value]) => value).map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value))));
}

function runsTable({ events, lines }, live) {
  const runs = events.map((start, i) => ({ start, at: lines[i].at, end: events.slice(i).find(({ type }) => type === "completion" || type === "requeue") })).filter(({ start }) => start.type === "start");
  const outcome = (end) => {
    if (end?.stop && end.type === "requeue") return `stopped ${stopCause(end.stop)}`;
    if (end?.resources?.usage?.out_of_memory) return "ran out of memory";
    return end ? `${end.outcome?.replace("_", " ") ?? "lost its worker"}${end.exit_status ? `, exit status ${end.exit_status}` : ""}` : "running";
  };
  return table("job-runs", ["Attempt>", "Slot", "Started", "Ran>", "Peak memory>", "Outcome~"], runs, ({ start }) => start.sequence, ({ start, at, end }) => [
    `${start.attempt}`, start.machine, live ? dated(at) : duration(start.time), end ? duration(end.time - start.time) : "",
    end?.resources?.usage?.peak_memory ? amount("memory", end.resources.usage.peak_memory) : "", outcome(end),
  ], "It has not run.");
}

function choiceOf({ cost, runner_up: other, reason }) {
  if (!other) return `Only ${cost.machine} could run it.`;
  if (reason === "moved") return `${cost.machine} came free, and the job cost no more there than on ${other.machine}, where it had waited.`;
  return cost.total < other.total ? `It went to ${cost.machine}, where it cost least.` : `It cost the same on ${cost.machine} and on ${other.machine}.`;
}

function costTable(assignment, policy) {
  const quotes = [assignment.cost, assignment.runner_up].filter(Boolean);
  const waiting = policy === "auto" ? [["Expected wait", "ahead"]] : [["Until its earliest start", "delay"], ["Allowed for the running job", "blocking"], ["Waiting jobs ahead", "ahead"]];
  const parts = [...waiting, ["Its own expected time", "expected_time"], ["Premium", "premium"], ["Weight that it holds up", "behind", number], ["Cost, in weighted seconds", "total", number]];
  return table("job-cost", [`At weight ${assignment.weight}`, ...quotes.map((quote, i) => `${quote.machine}${i ? " (runner-up)" : ""}>`)], parts, ([label]) => label,
    ([label, key, format = duration]) => [label, ...quotes.map((quote) => format(quote[key]))]);
}

export function render(data, { address: { id }, pool }) {
  const { history, job, printed } = data;
  if (!history) return [panel("No such job", element("p", {}, `Pool ${pool.pool} has no job '${id}'.`))];
  const live = pool.mode === "live";
  const assignment = history.events.findLast(({ type }) => type === "assignment");
  const lines = history.lines.map((line, i) => ({ ...line, time: history.events[i].time }));
  return [
    element("section", { id: "job" },
      element("h2", { id: "job-title" }, `Job ${id}: `, stateOf(job ?? history)),
      ...(job ? [
        element("p", { id: "job-why" }, noteOn(job) && sentence(noteOn(job))), Object.assign(controls(...jobActions(job)), { id: "job-actions" }),
        element("pre", { id: "job-arguments", hidden: !job.args?.length }, quoted(job.args)), facts(data),
      ] : [])),
    printed && panel("Output", element("pre", { id: "job-output", tabIndex: 0, hidden: !printed.output }, ...terminalText(printed.output)), remark("job-remarks", printed.remarks.map(sentence).join(" ") || (printed.output ? "" : "It has printed nothing."))),
    panel("Runs", runsTable(history, live)),
    element("div", { id: "past", className: "pair" },
      panel("History", table("job-history", ["When", "Event~"], lines, (_, i) => i, (line) => [live ? dated(line.at) : duration(line.time), line.text], "Its events are no longer kept.")),
      ...(assignment ? [panel("Why it went there", element("p", {}, choiceOf(assignment)), costTable(assignment, pool.policy))] : [])),
  ];
}

/** Keeps to the end of the output as it grows, unless the reader has scrolled back. */
export function draw({ atEnd }) {
  if (atEnd && $("job-output")) $("job-output").scrollTop = $("job-output").scrollHeight;
}
