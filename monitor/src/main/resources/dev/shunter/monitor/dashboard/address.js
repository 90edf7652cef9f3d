// All that is shown follows from the address, such as #jobs?pool=lab&state=failed. So a view can be bookmarked and shared.

/** The view's name, which may be empty, and its parameters. */
export function here() {
  const [, view = "", query] = location.hash.match(/^#?(?:(\w+)(?:\?|$))?(.*)/s);
  return { ...Object.fromEntries(new URLSearchParams(query)), view };
}

export function addressOf({ view, ...parameters }) {
  return `#${view}?${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value))}`;
}

/** Changes some parameters, and leaves no step for the Back button. */
export function change(parameters) {
  location.replace(addressOf({ ...here(), ...parameters }));
}

const PERIODS = { "": "Last 24 hours", 7: "Last 7 days", 30: "Last 30 days", 400: "Last 400 days", dates: "Between dates" };
const weekAgo = () => new Date(Date.now() - 7 * 86_400_000).toLocaleDateString("sv-SE");
const midnight = (date, daysLater = 0) => new Date(new Date(`${date}T00:00`).setDate(Number(date.slice(8)) + daysLater)) / 1000;

/** The chosen period in Unix times. It has no end if it reaches the present. */
export function periodOf({ days, from, to }, now) {
  if (days !== "dates") return { from: Math.floor(now - 86400 * (Number(days) || 1)) };
  const until = to ? midnight(to, 1) : Infinity;
  return { from: from ? Math.max(0, midnight(from)) : 0, ...(until < now && { until }) };
}

export function periodControls({ days = "", from = "", to = "" }) {
  const date = (id, value, ariaLabel) => element("input", { id, type: "date", value, ariaLabel, onchange: ({ target }) => change({ [id]: target.value, offset: "" }) });
  const options = ["", "7", "30", "400", "dates"].map((value) => element("option", { value, selected: value === days }, PERIODS[value]));
  return [
    element("select", { id: "days", ariaLabel: "Period", onchange: ({ target }) => change({ days: target.value, from: target.value === "dates" && weekAgo(), offset: "" }) }, ...options),
    ...(days === "dates" ? [date("from", from, "First day"), date("to", to, "Last day")] : []),
  ];
}

let typing;

/** A box whose text is a parameter. It waits for a pause in the typing, since a search may go through a million jobs. */
export function filterBox(address, name, placeholder) {
  const oninput = ({ target }) => {
    clearTimeout(typing);
    typing = setTimeout(() => target.isConnected && change({ [name]: target.value, offset: "" }), 250);
  };
  return element("input", { id: name, type: "search", value: address[name] ?? "", size: Math.max(12, placeholder.length + 2), placeholder, ariaLabel: placeholder, oninput });
}
