// Draws one cache after one step. Text from a script is only ever set as text.

export function element(tag, className, ...children) {
  const e = document.createElement(tag);
  if (className) e.className = className;
  e.append(...children);
  return e;
}

export function shape(tag, attributes, ...children) {
  const e = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) e.setAttribute(name, value);
  e.append(...children);
  return e;
}

// entry shows control characters and direction marks as escapes.
export function entry({ key, value }) {
  const text = value ? `${key}=${value}` : key;
  return text.replace(/\p{C}/gu, (c) => `\\u{${c.codePointAt(0).toString(16)}}`);
}

function cell(c, marks) {
  const set = Object.keys(marks).filter((name) => marks[name]);
  const e = element("li", ["cell", ...set].join(" "), entry(c));
  const spoken = set.filter((name) => ["stale", "kept", "older", "victim"].includes(name));
  if (spoken.length) e.append(element("span", "unseen", ` (${spoken.join(", ")})`));
  e.dataset.id = c.id;
  e.dataset.key = c.key;
  return e;
}

function decoration(className, ...children) {
  const e = element("li", className, ...children);
  e.setAttribute("aria-hidden", "true");
  return e;
}

function link() {
  const arrows = shape("path", { d: "M2 6H31M26 2L31 6L26 10M32 14H3M8 10L3 14L8 18" });
  return decoration("", shape("svg", { class: "link", viewBox: "0 0 34 20" }, arrows));
}

// cells draws a row, with its free slots. extra gives further marks for a cell.
function cells(row, usedKey, extra = () => ({})) {
  const drawn = row.cells.map((c, i) =>
    cell(c, { used: c.key === usedKey && !c.stale, stale: c.stale, kept: c.kept, ...extra(c, i) }));
  while (drawn.length < row.slots) drawn.push(decoration("cell empty"));
  return drawn;
}

function row(caption, items, className = "") {
  return element("div", `row ${className}`, element("div", "caption", caption), element("ol", "cells", ...items));
}

const pictures = {
  linkedlist({ rows: [list] }, key) {
    const nodes = cells(list, key).flatMap((node, i) => (i ? [link(), node] : [node]));
    return [row("nodes, from newest to oldest", [decoration("end", "front"), ...nodes, decoration("end", "back")])];
  },
  array({ rows: [array], scanned }, key) {
    const drawn = cells(array, key);
    drawn.slice(0, scanned).forEach((e) => e.classList.add("scanned"));
    return [row(scanned ? `cells, newest first; the bar is the scan (${scanned})` : "cells, newest first", drawn)];
  },
  twomap({ rows: [leader, follower] }, key) {
    const older = (c) => ({ older: !follower.cells.some((f) => f.key === c.key) });
    return [
      row("leader (dashed: not used this round)", cells(leader, key, older)),
      row(`follower, ${follower.cells.length} of ${follower.slots}`, cells(follower, key)),
    ];
  },
  amortized({ rows: [log, full] }, key) {
    const rows = [row("log, oldest first (hatched: stale)", cells(log, key))];
    if (full) rows.push(row("the full log before the prune (✓ kept)", cells(full, null), "before"));
    return rows;
  },
};

const plainPicture = ({ rows }, key) => rows.map((r) => row(r.name, cells(r, key)));

export function drawPanel(panel, op) {
  const header = element("header", "", element("h2", "", panel.strategy));
  if (panel.outcome) {
    const sign = { hit: "✓ ", miss: "✕ " }[panel.outcome] ?? "";
    const value = panel.value ? `: ${entry({ key: panel.value })}` : "";
    header.append(element("span", `badge ${panel.outcome}`, sign + panel.outcome + value));
  }
  if (panel.event) header.append(element("span", "badge event", panel.event));
  header.append(element("span", "tally", `holds ${panel.len} · hits ${panel.hits} · misses ${panel.misses}`));

  const picture = element("div", "picture", ...(pictures[panel.strategy] ?? plainPicture)(panel, op.key));
  for (const [reason, caption] of [["Overflow", "evicted"], ["Removed", "removed"], ["Replaced", "old value"]]) {
    const gone = panel.left.filter((l) => l.reason === reason);
    if (gone.length) picture.append(row(caption, gone.map((l) => cell({ ...l, id: `gone ${l.key}` }, { victim: true })), "gone"));
  }
  const article = element("article", `panel ${panel.strategy}`, header, picture, element("p", "why", panel.why));
  if (panel.outcome) article.lastChild.append(" ", element("span", "work", `Work: ${panel.work_text || 0}.`));
  article.dataset.strategy = panel.strategy;
  return article;
}
