// One job: its history, and why it went where it did.
"use strict";

const REASONS = { arrived: "assigned to", machine_joined: "assigned to the new", machine_left: "assigned again, to", retried: "assigned again, to", moved: "taken over by", returned: "given back unstarted, and assigned to", reweighted: "assigned again, to", updated: "updated, and assigned again to", stopped: "to go on, assigned to" };
let lookUpTurn = 0;
let refreshJob = () => {};

const inWords = (amounts) => Object.entries(amounts ?? {}).map(([name, value]) => `${amount(name, value)} ${name !== "gpus" ? `of ${name}` : value === 1 ? "GPU" : "GPUs"}`);

const labels = (job) => Object.entries(job.labels ?? {}).map(([name, text]) => `${name[0].toUpperCase()}${name.slice(1).replaceAll("_", " ")}: ${text}`);

/** What a held job waits for. */
function need({ classes, details, hold, resources }) {
  if (hold) return { begin: `its time to begin, ${new Date(hold.begin).toLocaleString()}`, throttle: `room under its array's throttle of ${hold.throttle}` }[hold.reason] ?? "a release";
  if (details?.awaits?.length) return details.awaits.join(", ");
  const ofClass = classes.length ? ` of class ${classes.join(" or ")}` : "";
  if (resources) {
    const needs = [details?.slots > 1 && `${details.slots} slots`, ...inWords(resources.needs)].filter(Boolean);
    const most = [details?.widest < details?.slots && `${details.widest} slots`, ...inWords(resources.short_of)].filter(Boolean);
    return `a worker${ofClass} with ${needs.join(", ")} (${!details?.widest ? "there is none" : most.length ? `the most that one has is ${most.join(", ")}` : "none has all of that"})`;
  }
  return details?.slots > 1 ? `a worker${ofClass} with ${details.slots} slots (${details.widest ? `the widest has ${details.widest}` : "there is none"})` : `a worker${ofClass}`;
}

/** Where an event's expected time came from. */
function expecting(time, { time_source: source = "given", runs, kind } = {}) {
  const learnt = `learnt from ${number(runs)} run${runs === 1 ? "" : "s"}`;
  const own = `${learnt} of ${kind == null ? "its owner's jobs with no kind" : "its kind"}`;
  const basis = {
    given: "as given", kind_on_class: `${own} on this class`, kind: `${own} on other classes`, trial: `${own}, and lowered so that this class gets tried`,
    owner: `${learnt} of its owner's jobs`, pool: `${learnt} in the pool`,
  };
  return `; expected to take ${duration(time)}, ${basis[source] ?? "a guess, since nothing had run"}`;
}

/** Why a job that was put back does not go at once. */
function alone(details) {
  return details?.waits_for ? ` after job ${details.waits_for}, to find which of them takes workers down` : "";
}

function describeEvent(event) {
  const ending = event.resources?.usage?.out_of_memory ? "ran out of memory" : `${event.outcome?.replace("_", " ")}${event.exit_status ? ` with exit status ${event.exit_status}` : ""}`;
  switch (event.type) {
    case "assignment": return `${REASONS[event.reason] ?? "assigned to"} ${event.machine}${expecting(event.cost.expected_time, event.details)}`;
    case "hold": return `held for ${need(event)}`;
    case "start": return `attempt ${event.attempt} started on ${event.details?.machines.join(" ") ?? event.machine}${event.resources?.gpus.length ? ` with GPU ${event.resources.gpus}` : ""}${event.details?.time_source ? expecting(event.expected_time, event.details) : ""}`;
    case "limit_change": return event.time_limit ? `may now run for ${duration(event.time_limit)} in all` : "may now run with no time limit";
    case "job_signal": return `was sent SIG${event.signal.replace(" ", ", to: ")}`;
    case "stop": return event.stop ? `is being stopped ${stopCause(event.stop)}` : "cancelled, so its worker is ending it";
    case "requeue": return event.stop ? `attempt ${event.attempt} was stopped on ${event.machine} after ${duration(event.time - event.start)} ${stopCause(event.stop)}`
      : `attempt ${event.attempt} ${event.outcome ? `${ending} on` : "lost its slot"} ${event.machine}, and goes again${alone(event.details)}`;
    case "completion": return event.machine ? `${ending} on ${event.machine} after ${duration(event.time - event.start)}` : ending;
    case "machine_change": return `slot ${event.machine} was ${event.change.replace("_", " ")}${event.details ? `: ${event.details.reason}` : ""}`;
    case "rejection": return `rejected (${event.reason}): ${event.message}`;
    default: return event.type;
  }
}

function explain(state, assignment, events, byClass) {
  const hold = events.findLast(({ type }) => type === "hold");
  if (state === "held") return `It waits for ${need(hold)}${hold.hold ? "" : hold.details?.awaits?.length ? " to end" : " to join"}.`;
  if (!assignment) return "";
  const { cost, runner_up: other } = assignment;
  const choice = !other ? `Only ${cost.machine} could run it.`
    : assignment.reason === "moved" ? `${cost.machine} came free, and it cost no more there than on ${other.machine}, where it waited.`
    : cost.total < other.total ? `It went to ${cost.machine}, where it cost least.`
    : `It cost the same on ${cost.machine} and ${other.machine}. The one that ${byClass ? "joined first wins" : "is free soonest wins, and then the first"}.`;
  const delay = cost.delay > 0 ? ` The policy let it start no sooner than ${duration(cost.delay)} after that.` : "";
  const wait = byClass ? ` It waits for room there, behind the jobs with more weight for their time. When it came, that looked like ${duration(cost.ahead)}.`
    : ` It waits for the job that runs there, and for any with more weight for their time: ${duration(cost.ahead)} of those when it came.`;
  return choice + delay + (state === "queued" ? wait : "");
}

function showJob({ pool, job, state, events }) {
  const assignment = events.findLast(({ type }) => type === "assignment");
  $("job-title").textContent = `Job ${job} in pool ${pool}: ${state.replace("_", " ")}`;
  const byClass = pools.get(pool)?.policy === "auto";
  $("job-why").textContent = explain(state, assignment, events, byClass);
  const reweighted = ({ weight }, i) => (weight != null && weight !== (events.slice(0, i).findLast((earlier) => earlier.weight != null)?.weight ?? weight) ? `; its weight is now ${weight}` : "");
  fillTable($("job-history"), ["After>", "Event~"], events.map((event, i) => [duration(event.time - events[0].time || 0), describeEvent(event) + reweighted(event, i) + (event.by ? `; ${event.by.action} by ${event.by.user}` : "")]));
  const quotes = [assignment?.cost, assignment?.runner_up].filter(Boolean);
  const part = (label, key, format = duration) => [label, ...quotes.map((quote) => format(quote[key]))];
  fillTable($("job-cost"), [`Cost at weight ${assignment?.weight}`, ...quotes.map((quote, i) => `${quote.machine}${i ? " (runner-up)" : ""}>`)], assignment ? [
    ...(byClass ? [part("Expected wait", "ahead")] : [part("Until its earliest start", "delay"), part("Allowed for the running job", "blocking"), part("Waiting jobs ahead", "ahead")]),
    part("Its own expected time", "expected_time"), part("Premium", "premium"), part("Weight that it holds up", "behind", number),
    part("Cost, in weighted seconds", "total", number),
  ] : []);
}

/** Keeps to the end of the output as it grows, unless the reader has scrolled back. */
function showOutput(text, remarks = []) {
  const box = $("job-output");
  const atEnd = box.hidden || box.scrollTop + box.clientHeight >= box.scrollHeight - 4;
  box.hidden = !text;
  if (box.textContent !== (text ?? "")) box.textContent = text ?? "";
  if (atEnd) box.scrollTop = box.scrollHeight;
  $("job-remarks").textContent = remarks.map(sentence).join(" ");
}

/** What the jobs and logs topics hold of a live job. */
function showListed(job, hasHistory) {
  if (!hasHistory) {
    $("job-title").textContent = `Job ${job.job} in pool ${job.pool}: ${job.state.replace("_", " ")}`;
    $("job-why").textContent = "Its events are no longer kept.";
  }
  $("job-facts").textContent = [job.owner && `Owner: ${job.owner}`, job.kind && `Kind: ${job.kind}`, ...labels(job), job.directory && `Directory: ${job.directory}`, note(job),
    job.resumable && "Resumable", job.resumed > 0 && `Earlier runs: ${job.resumed}`,
    job.memory != null && `Asked for: ${inWords({ ...(job.gpus && { gpus: job.gpus }), ...(job.memory && { memory: job.memory }), ...job.resources }).join(", ")}`,
    job.peak_memory != null && `Peak memory: ${amount("memory", job.peak_memory)}`, job.cpu_time != null && `CPU time: ${duration(job.cpu_time)}`,
    waits(job) && `Expected start: ${fromNow(job, job.expected_start)}`, "expected_end" in job && `Expected end: ${fromNow(job, job.expected_end)}`].filter(Boolean).join(" · ");
  $("job-arguments").hidden = !job.args?.length;
  $("job-arguments").textContent = `Arguments: ${quoted(job.args)}`;
  showOutput(job.output, job.started_at ? job.remarks : []);
}

async function lookUp(id, pool, again = false) {
  const mine = ++lookUpTurn;
  refreshJob = () => $("job").hidden || lookUp(id, pool, true);
  if (!again) {
    $("job").hidden = false;
    $("job-title").textContent = `Looking for ${id}…`;
    for (const part of ["job-actions", "job-why", "job-facts", "job-history", "job-cost", "job-remarks"]) $(part).replaceChildren();
    $("job-output").hidden = $("job-arguments").hidden = true;
    $("job").scrollIntoView({ block: "nearest" });
  }
  let problem;
  const history = await get("api/job", pool ? { pool, id } : { id }).catch((error) => void (problem = error.message));
  if (mine !== lookUpTurn) return;
  if (history) showJob(history);
  const home = history?.pool ?? pool;
  const live = pools.get(home)?.mode === "live";
  let denied;
  const listed = live && (await get("api/output", { pool: home, id }).catch((error) => void (denied = error.status === 403)));
  if (mine !== lookUpTurn) return;
  if (listed) showListed(listed, Boolean(history));
  else if (history) showOutput(history.events.findLast((event) => event.output)?.output, denied ? ["only its owner can read its output"] : []);
  else $("job-title").textContent = `Job ${id}${pool ? ` in pool ${pool}` : ""}: ${problem}`;
  $("job-actions").replaceChildren(...(listed ? jobActions(home, listed) : []));
  if (["held", "queued", "running", "stopping"].includes((history ?? listed)?.state)) setTimeout(() => mine === lookUpTurn && lookUp(id, home, true), 3000);
}

$("look-up").onsubmit = (event) => {
  event.preventDefault();
  lookUp($("job-id").value, chosenPool);
};
$("job-close").onclick = () => {
  lookUpTurn++;
  $("job").hidden = true;
};
