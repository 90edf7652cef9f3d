// The buttons that change things. Each asks first, and then says what really changed.
import { coarse, counted, keyed, sentence } from "./dom.js";
import { get, me, post } from "./session.js";

export const waits = (job) => ["queued", "held"].includes(job.state);

let outcomeTimer;

export function report(words, className) {
  Object.assign($("outcome"), { textContent: words, className, hidden: false });
  clearTimeout(outcomeTimer);
  outcomeTimer = setTimeout(() => ($("outcome").hidden = true), 15_000);
}

/** Resolves to whether the answer is yes. `warning` gives a text for what the fields hold. */
function ask(question, fields = [], warning = () => "") {
  $("question").textContent = question;
  $("fields").replaceChildren(...fields);
  $("fields").oninput = () => ($("warning").textContent = warning());
  $("warning").textContent = "";
  $("confirm").showModal();
  // The event "close" comes later than these, and could be taken for the answer to the next question.
  return new Promise((resolve) => {
    $("confirm").onsubmit = ({ submitter }) => resolve(submitter === $("yes"));
    $("confirm").oncancel = () => resolve(false);
  });
}

// Enter would press the dialog's first button, which is No.
$("fields").onkeydown = (event) => {
  if (event.key !== "Enter") return;
  event.preventDefault();
  $("yes").click();
};

/** `carryOut` resolves to the words for what it has done, or to false if the user said no. */
function button(label, carryOut) {
  const onclick = async () => {
    await carryOut().then((words) => words && report(words, "good"), (error) => report(sentence(error.message), "bad"));
    dispatchEvent(new Event("changed"));
  };
  return keyed(label, element("button", { type: "button", className: "action", onclick }, label));
}

const field = (label, properties) => element("label", {}, label, element("input", properties));

async function changeJobs(pool, id, route, done, body = {}) {
  report("Asking the router…", "soft");
  const { events } = await post(pool, route, { ids: [id], ...body });
  const jobs = events[0].affected ?? 1;
  return jobs ? `${done} ${counted(jobs, "job")}.` : "No job needed that change.";
}

/** Each has a key, a label and the unit that it is typed in. A running job can change only the first. */
const CHANGES = [["time_limit", "Time limit in minutes, 0 for none", 60], ["retries", "Retries", 1], ["slots", "Slots", 1], ["memory", "Memory in G, 0 for no limit", 2 ** 30], ["gpus", "GPUs", 1]];

async function update(pool, id, isArray) {
  const some = (state, limit) => get("api/jobs", { pool, [isArray ? "array" : "id"]: id, state, limit, brief: true });
  const [running, waiting] = await Promise.all([some("running", 1000), some("waiting", 1)]);
  const openedAt = performance.now();
  const job = waiting.jobs[0] ?? running.jobs[0];
  if (!job) throw new Error(`${id} has ended`);
  const present = { slots: 1, ...job.spec, throttle: waiting.arrays[0]?.throttle };
  const changes = waits(job) ? [...CHANGES, ...(isArray ? [["throttle", "Most at once, 0 for no limit", 1]] : [])] : CHANGES.slice(0, 1);
  const shown = (key, unit) => `${Number(((present[key] ?? 0) / unit).toPrecision(6))}`;
  const warning = () => {
    const limit = 60 * $("change-time_limit").valueAsNumber;
    const over = running.jobs.map((run) => run.run_time + (performance.now() - openedAt) / 1000).filter((ran) => limit > 0 && ran >= limit);
    return over.length ? `This ends ${isArray ? counted(over.length, "running job") : "the job"} at once, after ${coarse(Math.max(...over))} of running.` : "";
  };
  const fields = changes.map(([key, label, unit]) => field(label, { id: `change-${key}`, type: "number", min: 0, step: unit > 1 ? "any" : 1, value: shown(key, unit) }));
  const mixed = waits(job) && running.total > 0;
  if (!(await ask(`Change ${id}?${mixed ? " Its running jobs take only the time limit." : ""}`, fields, warning))) return false;
  const typed = changes.filter(([key, , unit]) => !["", shown(key, unit)].includes($(`change-${key}`).value));
  const body = Object.fromEntries(typed.map(([key, , unit]) => [key, (key === "memory" ? Math.ceil : Number)($(`change-${key}`).valueAsNumber * unit)]));
  return typed.length ? changeJobs(pool, id, "update", "Updated", body) : "Nothing was changed.";
}

async function rerun(pool, id, isArray) {
  if (!(await ask(isArray ? `Run the failed and cancelled jobs of ${id} again?` : `Run ${id} again?`))) return false;
  const { sent } = await post(pool, "rerun", { ids: [id], failed_only: isArray });
  return `Running ${counted(sent.accepted, "job")} again.`;
}

/** The buttons whose labels `can` marks, if the job or the array is the user's to change. */
function buttons(pool, id, owner, isArray, can) {
  if (!me || !(me.administrator || me.user === owner)) return [];
  const asking = (question, route, done) => async () => (await ask(question)) && changeJobs(pool, id, route, done);
  const jobs = (which) => (isArray ? `the ${which} jobs of ${id}` : id);
  return Object.entries({
    Hold: asking(`Keep ${jobs("waiting")} from starting?`, "hold", "Held"),
    Release: asking(`Let ${id} start?`, "release", "Released"),
    Update: () => update(pool, id, isArray),
    Requeue: asking(`Stop ${jobs("running")}, to go on later?`, "requeue", "Stopping"),
    Cancel: asking(`Cancel ${jobs("unfinished")}?`, "cancel", "Cancelling"),
    Rerun: () => rerun(pool, id, isArray),
  }).filter(([label]) => can[label]).map(([label, carryOut]) => button(label === "Rerun" && isArray ? "Rerun failed" : label, carryOut));
}

export function jobActions(job) {
  const running = job.state === "running";
  return buttons(job.pool, job.job, job.owner, false, {
    Hold: waits(job) && !job.hold, Release: waits(job) && job.hold, Update: waits(job) || running, Requeue: running, Cancel: waits(job) || running, Rerun: job.ended_at != null,
  });
}

export function arrayActions(pool, array, unfinished) {
  return buttons(pool, array.array, array.owner, true, {
    Hold: unfinished, Release: unfinished, Update: unfinished, Requeue: unfinished, Cancel: unfinished, Rerun: array.failed + array.cancelled > 0,
  });
}

async function pause(pool, name) {
  const fields = [field("Reason", { id: "pause-reason", maxLength: 200 }), field("From, or empty for now", { id: "pause-at", type: "datetime-local" })];
  if (!(await ask(`Give ${name} no new jobs? Its running jobs go on.`, fields))) return false;
  const at = $("pause-at").value ? new Date($("pause-at").value) / 1000 : null;
  await post(pool, "pause", { names: [name], reason: $("pause-reason").value, at });
  return at ? `Planned the pause of ${name}.` : `Paused ${name}.`;
}

/** An administrator's buttons for a worker. */
export function workerActions(pool, name, { canPause, canResume, canRemove }) {
  const asking = (question, route, done) => async () => (await ask(question)) && post(pool, route, { names: [name] }).then(() => `${done} ${name}.`);
  return !me?.administrator ? [] : [
    canPause && button("Pause", () => pause(pool, name)),
    canResume && button("Resume", asking(`Give ${name} jobs again?`, "resume", "Resumed")),
    canRemove && button("Remove", asking(`Forget ${name}?`, "remove", "Removed")),
  ].filter(Boolean);
}
