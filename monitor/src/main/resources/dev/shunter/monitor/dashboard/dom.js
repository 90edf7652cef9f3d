// Each view builds its elements afresh at every poll. patch() then changes only what differs, so the focus and a selection survive.
import { addressOf } from "./address.js";

const HANDLERS = ["onclick", "oninput", "onchange"];

/** A node is matched by its id or key, or else by its tag and its place among the others that have neither. */
function byKey(nodes) {
  let unkeyed = 0;
  return new Map(nodes.map((node) => [node.id || node.dataset?.key || `${unkeyed++} ${node.nodeName}`, node]));
}

export function patch(parent, nodes) {
  const old = byKey([...parent.childNodes]);
  const wanted = [...byKey(nodes)].map(([key, node]) => (old.get(key)?.nodeName === node.nodeName ? update(old.get(key), node) : node));
  const kept = new Set(wanted);
  for (const node of [...parent.childNodes]) if (!kept.has(node)) node.remove();
  let next = parent.firstChild;
  for (const node of wanted) {
    // To move a node would take its focus or selection, so the others move around it.
    const inUse = node.parentNode === parent && (node.contains(document.activeElement) || node.contains(getSelection().anchorNode));
    while (inUse && next !== node) {
      next = next.nextSibling;
      parent.append(next.previousSibling);
    }
    if (next === node) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

function update(node, fresh) {
  if (node.nodeType === Node.TEXT_NODE) {
    // Text that only grows, as output does, keeps a selection in it.
    if (fresh.data.startsWith(node.data)) node.appendData(fresh.data.slice(node.length));
    else node.data = fresh.data;
    return node;
  }
  if (node.chart) return node;
  for (const { name } of [...node.attributes]) if (!fresh.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of fresh.attributes) {
    if (node.getAttribute(name) === value) continue;
    if (name === "style") node.style.cssText = value;
    else node.setAttribute(name, value);
  }
  for (const handler of HANDLERS) node[handler] = fresh[handler];
  const value = fresh.value;
  patch(node, [...fresh.childNodes]);
  if (node.matches("input, select") && node !== document.activeElement) node.value = value;
  return node;
}

export function keyed(key, node) {
  node.dataset.key = key;
  return node;
}

export const toned = (className, ...text) => element("span", { className }, ...text);
export const anchor = (text, address) => element("a", { href: addressOf(address) }, text);
export const jobLink = (pool, id) => keyed(id, anchor(id, { view: "job", pool, id }));
export const controls = (...parts) => element("div", { className: "controls" }, ...parts);
export const panel = (title, ...parts) => keyed(title, element("section", {}, element("h2", {}, title), ...parts));
export const remark = (id, text) => element("p", { id, className: "key" }, text);

/** Headings are as for fillTable. On a narrow screen, each row becomes a card whose cells bear their headings. */
export function table(id, headings, items, keyOf, cellsOf, emptyText) {
  const node = element("table", { id, className: "cards" });
  fillTable(node, headings, items.map(cellsOf), emptyText);
  items.forEach((item, i) => {
    const row = keyed(`row ${keyOf(item, i)}`, node.children[i + 1]);
    [...row.children].forEach((cell, column) => (cell.dataset.label = headings[column].replace(/[>~]$/, "")));
  });
  for (const cell of node.querySelectorAll("td")) cell.normalize();
  return element("div", { className: "scroll" }, node);
}

/** Each figure has a name, a label, a value and perhaps a class. */
export const tiles = (figures) => element("dl", { id: "tiles" }, ...figures.map(([name, label, value, className = ""]) =>
  element("div", {}, element("dt", {}, label), element("dd", { id: `figure-${name}`, className }, value))));

export const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const shortened = (text, most) => (text.length > most ? `${text.slice(0, most)}…` : text);
export const coarse = (seconds) => (seconds == null ? "" : duration(seconds < 10 ? seconds : Math.round(seconds)));

const dateFormat = new Intl.DateTimeFormat("sv-SE", { dateStyle: "short", timeStyle: "medium" });

/** A Unix time, as in 2027-01-31 22:00:00, in the reader's zone. */
export const dated = (time) => (time == null ? "" : dateFormat.format(time * 1000));
