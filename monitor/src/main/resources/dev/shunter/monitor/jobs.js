// The chosen pool's table of jobs, and its arrays' progress.
"use strict";

const PAGE = 50;
const TONES = { succeeded: "good", failed: "bad", timed_out: "bad", cancelled: "soft", held: "warn" };

let listedPool;
let firstRow = 0;
let listTurn = 0;

/** Arguments as one line, in which it can be seen where each ends. */
const quoted = (args) => (args ?? []).map((word) => (word === "" || word.includes(" ") ? `'${word}'` : word)).join(" ");
const note = (job) => (job.overdue ? `▲ far past its estimate of ${duration(job.expected_time)}` : job.why ?? "");

/** What was used, and after a slash what was asked for. */
const ofAsked = (name, used, asked) => (used != null ? amount(name, used) : asked ? "–" : "") + (asked ? `/${amount(name, asked)}` : "");
/** A short run says little, since CPU time is counted in hundredths of a second. */
const coresOf = (job) => (job.cpu_time != null && job.run_time >= 0.2 ? `${(job.cpu_time / job.run_time).toFixed(1)}/${job.slots}` : job.slots > 1 ? `–/${job.slots}` : "");

const waits = (job) => ["queued", "held"].includes(job.state);
const coarse = (seconds) => (seconds == null ? "" : duration(seconds < 10 ? seconds : Math.round(seconds)));
const after = (now, time) => (time == null ? "unknown" : time - now < 1 ? "any moment" : `in ${coarse(Math.round(time - now))}`);
/** By the clock that the job was listed with, which may not be the browser's. */
const fromNow = (job, time) => after(job.submitted_at + job.age, time);

/** Each poll of the pool calls this, and the table then keeps its own pace. */
function followJobs({ pool, mode }) {
  const wanted = mode === "live" ? pool : undefined;
  $("job-list").hidden = !wanted;
  if (wanted === listedPool) return;
  listedPool = wanted;
  for (const part of ["jobs", "arrays", "causes", "jobs-note"]) Object.assign($(part), { shown: null }).replaceChildren();
  $("failed-arrays").hidden = true;
  turnTo(0);
}

function turnTo(row) {
  firstRow = Math.max(0, row);
  refreshJobs();
}

function showArrays({ pool, arrays, now }) {
  const unfinished = (array) => array.accepted > array.succeeded + array.failed + array.cancelled;
  const ends = arrays.map((array) => (unfinished(array) ? after(now, array.expected_end) : ""));
  const progress = (array) => element("span", { className: "bar parts" }, ...[["succeeded", "--good"], ["failed", "--bad"], ["cancelled", "--soft"]].map(([count, colour]) =>
    bar(array[count] / array.size, `var(${colour})`).firstChild));
  const only = (name) => () => {
    $("jobs-array").value = $("jobs-array").value === name ? "" : name;
    turnTo(0);
  };
  $("arrays").parentNode.hidden = !arrays.length;
  const buttons = (array) => actions({ pool, id: array.array, owner: array.owner, isArray: true, unfinished: unfinished(array), canRerun: array.failed + array.cancelled > 0 });
  if ($("arrays").matches(":active")) return;
  whenChanged($("arrays"), [arrays.map(({ expected_end: _, ...counts }) => counts), ends, me], () => fillTable($("arrays"), ["Array", "Progress", "Succeeded>", "Failed>", "Cancelled>", "To go>", "Ends>", ""], arrays.map((array, i) => [
    link(array.array, only(array.array)), progress(array), `${number(array.succeeded)} of ${number(array.size)}`,
    element("span", { className: array.failed ? "bad" : "" }, number(array.failed)), number(array.cancelled), number(array.size - array.succeeded - array.failed - array.cancelled), ends[i], buttons(array),
  ])));
}

/** For the three latest arrays with failures. Each look reads the topics, so it is taken only when their counts have changed. */
async function showCauses({ pool, arrays, loading }) {
  const failing = arrays.filter((array) => array.failed).slice(0, 3);
  const state = JSON.stringify([pool, loading, me, failing.map((array) => [array.array, array.failed]).sort()]);
  if (state === $("causes").shown) return;
  const rows = [];
  for (const array of failing.toSorted((a, b) => b.failed - a.failed)) {
    const { groups } = await get("api/failures", { pool, array: array.array });
    const others = array.failed - groups.reduce((sum, group) => sum + group.jobs, 0);
    rows.push(...groups.map((group) => [
      array.array, number(group.jobs), group.state === "timed_out" ? "timed out" : `${group.exit_status ?? "none"}`,
      group.last_line ? element("code", {}, group.last_line) : element("span", { className: "soft" }, group.last_line == null ? "Only its owner can read it" : "No output"),
      link(group.example, () => lookUp(group.example, pool)),
    ]), ...(others > 0 ? [[array.array, number(others), "", element("span", { className: "soft" }, "Others"), ""]] : []));
  }
  if (pool !== listedPool) return;
  $("causes").shown = state;
  $("failed-arrays").hidden = !rows.length;
  fillTable($("causes"), ["Array", "Jobs>", "Exit>", "Last line of output~", "Such as"], rows);
}

function showJobs({ pool, jobs, total, loading }) {
  const titled = (text) => element("span", { title: text?.slice(0, 2000) ?? "" }, text?.slice(0, 200) ?? "");
  const rows = jobs.map((job) => [
    link(job.job, () => lookUp(job.job, pool)), jobActions(pool, job), element("span", { className: TONES[job.state] ?? "" }, job.state.replace("_", " ")),
    titled(job.owner), titled(job.kind), job.machine ?? "", coarse(job.age), waits(job) ? fromNow(job, job.expected_start) : "", coarse(job.run_time),
    coresOf(job), ofAsked("memory", job.peak_memory, job.memory), `${job.gpus || ""}`, `${job.exit_status ?? ""}`, titled(job.labels?.name ?? quoted(job.args)),
    element("span", { className: job.overdue ? "warn" : "soft" }, note(job)),
  ]);
  // A click needs its link to stay in place, and the ages change at every poll.
  if (!$("jobs").matches(":active") && !$("jobs").contains(getSelection().isCollapsed ? null : getSelection().anchorNode)) {
    fillTable($("jobs"), ["Job", "", "State", "Owner", "Kind", "Slot", "Age>", "Starts>", "Ran>", "Cores>", "Memory>", "GPUs>", "Exit>", "Arguments", "Note"], rows, loading ? "Reading…" : "No job matches.");
  }
  $("jobs-note").textContent = (total ? `${number(firstRow + 1)} to ${number(Math.min(total, firstRow + PAGE))} of ${number(total)}` : "") + (loading ? ", and still reading" : "");
  $("jobs-back").disabled = firstRow === 0;
  $("jobs-on").disabled = firstRow + PAGE >= total;
}

async function refreshJobs() {
  const mine = ++listTurn;
  if (!listedPool) return;
  let pause = document.hidden ? 30_000 : 2000;
  try {
    const filters = ["state", "owner", "array"].map((name) => [name, $(`jobs-${name}`).value]).filter(([, value]) => value);
    const page = await get("api/jobs", { pool: listedPool, offset: firstRow, limit: PAGE, ...Object.fromEntries(filters) });
    if (mine !== listTurn) return;
    if (firstRow >= page.total && firstRow > 0) return turnTo(Math.floor((page.total - 1) / PAGE) * PAGE);
    showArrays(page);
    showJobs(page);
    await showCauses(page);
    pause = page.loading ? 200 : pause;
  } catch (error) {
    if (mine === listTurn) $("jobs-note").textContent = `Not up to date: ${error.message}.`;
  }
  setTimeout(() => mine === listTurn && refreshJobs(), pause);
}

for (const name of ["state", "owner", "array"]) {
  $(`jobs-${name}`).oninput = () => {
    // Typing waits for a pause, since each request may go through a million jobs.
    const mine = ++listTurn;
    setTimeout(() => mine === listTurn && turnTo(0), 250);
  };
}
$("jobs-back").onclick = () => turnTo(firstRow - PAGE);
$("jobs-on").onclick = () => turnTo(firstRow + PAGE);
