// What the dashboard and the comparison report share. All text goes in as text nodes, never as markup.
"use strict";

/** Why a run was stopped, to follow those words. */
const stopCause = ({ reason, subject }) => ({
  room: `to make room for job ${subject}`, share: `to give job ${subject} its owner's fair share`, move: `to move to the faster class ${subject}`,
  drain: "since its worker is leaving", time_limit: "ahead of its time limit", itself: "because it asked to be",
})[reason] ?? "on request";

const $ = (id) => document.getElementById(id);
const cssColour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const link = (text, onclick) => element("button", { className: "link", type: "button", title: text, onclick }, text);

function swatch(colour) {
  const node = element("span", { className: "swatch" });
  node.style.background = colour;
  return node;
}

function bar(share, colour) {
  const fill = element("i");
  fill.style.width = `${Math.min(100, 100 * share)}%`;
  if (colour) fill.style.background = colour;
  return element("span", { className: "bar" }, fill);
}

/** A heading that ends in > is of a column of numbers, and one that ends in ~ of text that may wrap. */
function fillTable(table, headings, rows, emptyText = "") {
  const kind = (column) => ({ ">": "number", "~": "wrap" })[headings[column].at(-1)] ?? "";
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell, i) => element(tag, { className: kind(i) }, ...[cell].flat())));
  if (rows.length === 0) {
    table.replaceChildren(element("tr", {}, element("td", { className: "soft wrap" }, emptyText)));
  } else {
    table.replaceChildren(line("th", headings.map((text) => text.replace(/[>~]$/, ""))), ...rows.map((row) => line("td", row)));
  }
}

const wholeFormat = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const shortFormat = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const number = (value) => (value == null ? "–" : Math.abs(value) >= 100 ? wholeFormat.format(value) : shortFormat.format(value));
const percent = (share) => `${(100 * share).toFixed(1)}%`;

/** A resource's amount: 2, or for memory 20G. */
function amount(name, value) {
  const power = name === "memory" && value >= 1024 ? Math.min(4, Math.floor(Math.log2(value) / 10)) : 0;
  return number(value / 1024 ** power) + ["", "K", "M", "G", "T"][power];
}

const UNITS = [["d", 86400, 172800], ["h", 3600, 7200], ["min", 60, 120], ["s", 1, 1], ["ms", 1e-3, 1e-3], ["µs", 1e-6, 0]];
const unitFor = (seconds) => UNITS.find(([, , from]) => Math.abs(seconds) >= from);

function duration(seconds) {
  if (seconds == null) return "–";
  const [name, size] = unitFor(seconds);
  return seconds === 0 ? "0 s" : `${number(seconds / size)} ${name}`;
}

/** Round times between two, about this many, with their labels. */
function timeTicks(from, to, count) {
  const [name, size] = unitFor(Math.max(Math.abs(from), Math.abs(to)));
  const rough = (to - from) / size / Math.max(1, count);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].find((factor) => factor * power >= rough) * power;
  const digits = Math.min(12, Math.max(0, -Math.floor(Math.log10(step))));
  const ticks = [];
  for (let i = Math.ceil(from / size / step); i * step * size <= to && ticks.length < 50; i++) {
    ticks.push({ at: i * step * size, label: `${(i * step).toFixed(digits)} ${name}` });
  }
  return ticks;
}

/** The same between two Unix times, as the reader's time of day. */
function clockTicks(from, to, count) {
  const rough = (to - from) / Math.max(1, count);
  const step = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 43200].find((size) => size >= rough) ?? 86400 * Math.ceil(rough / 86400);
  const zone = -60 * new Date(to * 1000).getTimezoneOffset();
  const format = new Intl.DateTimeFormat("en-GB", {
    ...(to - from > 43200 && { day: "numeric", month: "short" }), ...(step < 86400 && { hour: "2-digit", minute: "2-digit" }),
    ...(step < 60 && { second: "2-digit" }), ...(step < 1 && { fractionalSecondDigits: 2 }),
  });
  const ticks = [];
  for (let i = Math.ceil((from + zone) / step); i * step - zone <= to && ticks.length < 50; i++) {
    ticks.push({ at: i * step - zone, label: format.format(Math.round((i * step - zone) * 1000)) });
  }
  return ticks;
}

/** Round times between two powers of ten, for a logarithmic axis. */
function logTicks(from, to) {
  const marks = { "1 µs": 1e-6, "1 ms": 1e-3, "10 ms": 0.01, "0.1 s": 0.1, "1 s": 1, "10 s": 10, "1 min": 60, "10 min": 600, "1 h": 3600, "6 h": 21600, "1 d": 86400, "10 d": 864e3, "100 d": 864e4 };
  return Object.entries(marks).map(([label, seconds]) => ({ at: Math.log10(seconds), label })).filter(({ at }) => at >= from && at <= to);
}

/** A uPlot chart that follows its holder's width and the page's colours. */
function lineChart(holder, { height = 260, series, x = {}, y = {}, scales = {}, data }) {
  const grid = { stroke: () => cssColour("--line"), width: 1 };
  const axis = { stroke: () => cssColour("--soft"), grid, ticks: grid };
  const chart = new uPlot(
    { width: holder.clientWidth, height, series, scales: { x: { time: false }, ...scales }, axes: [{ ...axis, ...x }, { ...axis, size: 60, ...y }] },
    data,
    holder,
  );
  new ResizeObserver(() => chart.setSize({ width: holder.clientWidth, height })).observe(holder);
  return chart;
}
