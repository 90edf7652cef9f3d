// The view of a pool's jobs and arrays, for any period.
import { arrayActions, jobActions, waits } from "./actions.js";
import { change, filterBox, periodControls, periodOf } from "./address.js";
import { anchor, coarse, controls, dated, jobLink, panel, remark, shortened, table, tiles, toned } from "./dom.js";
import { get, nullFor } from "./session.js";

export const pace = 2000;

const PAGE = 50;
const STATES = ["running", "waiting", "held", "ended", "succeeded", "failed", "cancelled"];
const TONES = { succeeded: "good", failed: "bad", timed_out: "bad", cancelled: "soft", held: "warn" };
const ARRAYS_EXPLAINED = 3;

const toGo = (array) => array.accepted - array.succeeded - array.failed - array.cancelled;

/** Arguments as one line, in which it can be seen where each ends. */
export const quoted = (args) => (args ?? []).map((word) => (word === "" || (word.includes(" ") && args.length > 1) ? `'${word}'` : word)).join(" ");
export const stateOf = (job) => toned(TONES[job.state] ?? "", job.state.replace("_", " "));
export const noteOn = (job) => (job.overdue ? `▲ it was expected to take only ${duration(job.expected_time)}` : job.why ?? "");

export function fromNow(now, time) {
  if (time == null) return "";
  return time - now < 1 ? "any moment now" : `in ${coarse(Math.round(time - now))}`;
}

/** What was used, and after a slash what was asked for. */
export function ofAsked(name, used, asked) {
  const first = used == null ? "" : amount(name, used);
  return asked ? `${first || "–"}/${amount(name, asked)}` : first;
}

export async function load({ address, all, last }) {
  const { pool, state, owner, array, search, offset } = address;
  // An array is shown whole, unless a period has been chosen.
  const period = array && !address.days ? { from: 0 } : periodOf(address, all.now);
  const page = await get("api/jobs", { pool, state, owner, array, search, offset, limit: PAGE, brief: !last, ...period });
  if (offset >= page.total && offset > 0) change({ offset: Math.floor(Math.max(0, page.total - 1) / PAGE) * PAGE });
  return { ...page, causes: last ? await causesOf(page, last.causes) : [] };
}

/** To group an array's failures takes reading the topics. That is done again only when it has changed, and at most every 5 s while it runs. */
async function causesOf({ pool, arrays, now }, earlier) {
  const causes = [];
  // In turn, since the server lets a user make only a few such searches at once.
  for (const { array, sequence, ...counts } of arrays.filter(({ failed }) => failed).slice(0, ARRAYS_EXPLAINED)) {
    const known = earlier.find((each) => each.array === array);
    const fresh = known && (known.sequence === sequence || (toGo(counts) > 0 && now - known.now < 5));
    const found = fresh ? null : await get("api/failures", { pool, array }).catch(nullFor(429));
    causes.push(found ? { ...found, sequence, now } : known);
  }
  return causes.filter(Boolean);
}

function figures({ counts }) {
  const failed = counts.failed + counts.timed_out;
  return tiles([
    ["running", "Running", number(counts.running + counts.stopping)], ["queued", "Queued", number(counts.queued)], ["held", "Held", number(counts.held)],
    ["succeeded", "Succeeded", number(counts.succeeded)], ["failed", "Failed", number(failed), failed ? "bad" : ""], ["cancelled", "Cancelled", number(counts.cancelled)],
  ]);
}

function filters(address) {
  const options = ["", ...STATES].map((value) => element("option", { value, selected: value === (address.state ?? "") }, value || "Any state"));
  const state = element("select", { id: "state", ariaLabel: "State", onchange: ({ target }) => change({ state: target.value, offset: "" }) }, ...options);
  return controls(...periodControls(address), state, filterBox(address, "owner", "Owner"), filterBox(address, "array", "Array"), filterBox(address, "search", "Search ids and commands"));
}

function arraysTable({ pool, arrays, now }) {
  const parts = [["succeeded", "--good"], ["failed", "--bad"], ["cancelled", "--soft"]];
  return table("arrays", ["Array~", "Owner", "Progress", "Succeeded>", "Failed>", "Cancelled>", "To go>", "Ends", "~"], arrays, (array) => array.array, (array) => [
    anchor(array.array, { view: "jobs", pool, array: array.array }), array.owner ?? "",
    toned("bar parts", ...parts.map(([count, colour]) => bar(array[count] / array.size, `var(${colour})`).firstChild)),
    `${number(array.succeeded)} of ${number(array.size)}`, toned(array.failed ? "bad" : "", number(array.failed)), number(array.cancelled),
    number(array.size - array.accepted + toGo(array)), toGo(array) ? fromNow(now, array.expected_end) : "", arrayActions(pool, array, toGo(array) > 0),
  ]);
}

function causesTable({ pool, causes }) {
  const groups = causes.flatMap(({ array, jobs, groups }) => {
    const others = jobs - groups.reduce((sum, group) => sum + group.jobs, 0);
    return [...groups, ...(others > 0 ? [{ jobs: others }] : [])].map((group) => ({ array, ...group }));
  });
  const line = ({ example, last_line: text }) => {
    if (text) return element("code", {}, text);
    if (!example) return toned("soft", "Others");
    return toned("soft", text == null ? "Only its owner can read it" : "No output");
  };
  return table("causes", ["Array", "Jobs>", "Exit>", "Last line of output~", "Such as"], groups, (_, i) => i, (group) => [
    group.array, number(group.jobs), group.state === "timed_out" ? "timed out" : `${group.exit_status ?? ""}`, line(group), group.example ? jobLink(pool, group.example) : "",
  ]);
}

/** CPU time is counted in hundredths of a second, so it says little of a short run. */
function useOf(job) {
  const busy = job.cpu_time != null && job.run_time >= 0.2 ? (job.cpu_time / job.run_time).toFixed(1) : null;
  const cores = busy ? `${busy}/${job.slots} cores` : job.slots > 1 && `${job.slots} cores`;
  return [cores, ofAsked("memory", job.peak_memory, job.memory), job.gpus && `${job.gpus} GPU`].filter(Boolean).join(", ");
}

function jobsTable({ pool, jobs, now, loading }) {
  const notes = (job) => [noteOn(job), waits(job) && job.expected_start && `should start ${fromNow(now, job.expected_start)}`, job.exit_status > 0 && `exit status ${job.exit_status}`].filter(Boolean).join("; ");
  return table("jobs", ["Job~", "State", "Owner", "Command~", "Slot", "Submitted or ended", "Ran>", "Used/asked~", "Note~", "~"], jobs, (job) => `${job.job} ${job.submitted_at}`, (job) => [
    jobLink(pool, job.job), stateOf(job), job.owner ?? "", shortened(job.labels?.name ?? quoted(job.args), 80), job.machine ?? "", dated(job.ended_at ?? job.submitted_at),
    coarse(job.run_time), useOf(job), notes(job) && toned(job.overdue ? "warn" : "soft", notes(job)), jobActions(job),
  ], loading ? "Reading…" : "No job matches.");
}

function pager({ total, loading }, offset) {
  const step = (id, ariaLabel, sign, label, disabled) => element("button", { id, ariaLabel, disabled, onclick: () => change({ offset: Math.max(0, offset + sign * PAGE) }) }, label);
  const range = total ? `${number(offset + 1)} to ${number(Math.min(total, offset + PAGE))} of ${number(total)}` : "";
  return controls(step("jobs-back", "Previous page", -1, "‹", offset === 0), step("jobs-on", "Next page", 1, "›", offset + PAGE >= total), remark("jobs-note", range + (loading ? " (still reading)" : "")));
}

export function render(page, { address }) {
  return [
    element("section", { id: "filters" }, filters(address), figures(page), remark("", "Each job counts once, by its latest run. An ended job is in the period in which it ended.")),
    page.arrays.length > 0 && panel("Arrays", arraysTable(page)),
    page.causes.length > 0 && panel("Failures in arrays", causesTable(page)),
    panel("Jobs", pager(page, Number(address.offset ?? 0)), jobsTable(page)),
  ];
}
