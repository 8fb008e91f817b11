// Draws one cache after one step, from a lesson.Panel.

import { element, svgElement } from "./dom.js";
import { formatEntry, formatKey } from "./text.js";

// A mark is a CSS class of a cell. These are the marks that a screen reader announces.
const SPOKEN_MARKS = ["stale", "kept", "older", "victim"];

// The caption of the values that OnEvict reported, by their reason.
const REMOVAL_CAPTIONS = { Overflow: "evicted", Removed: "removed", Replaced: "old value" };

const OUTCOME_LABELS = { hit: "✓ hit", miss: "✕ miss" };

export function outcomeLabel(outcome) {
  return OUTCOME_LABELS[outcome] ?? outcome;
}

// drawCell gives the cell each mark whose value in marks is true.
function drawCell(cell, marks) {
  const classes = Object.keys(marks).filter((name) => marks[name]);
  const node = element("li", ["cell", ...classes].join(" "), formatEntry(cell));
  const spoken = classes.filter((name) => SPOKEN_MARKS.includes(name));
  if (spoken.length > 0) node.append(element("span", "screen-reader-only", ` (${spoken.join(", ")})`));
  node.dataset.id = cell.id;
  node.dataset.key = cell.key;
  return node;
}

// decoration returns a list item that screen readers skip.
function decoration(className, ...children) {
  const node = element("li", className, ...children);
  node.setAttribute("aria-hidden", "true");
  return node;
}

// drawLink returns the pair of arrows between two nodes of the list.
function drawLink() {
  const arrows = svgElement("path", { d: "M2 6H31M26 2L31 6L26 10M32 14H3M8 10L3 14L8 18" });
  return decoration("", svgElement("svg", { class: "link", viewBox: "0 0 34 20" }, arrows));
}

// drawCells returns the cells of a row, followed by its free slots. extraMarks gives
// further marks for a cell and its index.
function drawCells(row, usedKey, extraMarks = () => ({})) {
  const nodes = row.cells.map((cell, i) => {
    const used = cell.key === usedKey && !cell.stale;
    return drawCell(cell, { used, stale: cell.stale, kept: cell.kept, ...extraMarks(cell, i) });
  });
  while (nodes.length < row.slots) {
    nodes.push(decoration("cell empty"));
  }
  return nodes;
}

function drawRow(caption, items, className = "structure") {
  return element("div", `row ${className}`, element("div", "caption", caption), element("ol", "cells", ...items));
}

function drawList({ rows: [list] }, usedKey) {
  const items = [];
  drawCells(list, usedKey).forEach((node, i) => {
    if (i > 0) items.push(drawLink());
    items.push(node);
  });
  if (items.length > 0) {
    items.unshift(decoration("end", "front"));
    items.push(decoration("end", "back"));
  }
  return [drawRow("nodes, from newest to oldest", items)];
}

function drawArray({ rows: [array], scanned }, usedKey) {
  const cells = drawCells(array, usedKey, (_, i) => ({ scanned: i < scanned }));
  const caption = scanned > 0 ? "cells, newest first (underlined: scanned)" : "cells, newest first";
  return [drawRow(caption, cells)];
}

function drawTwoMap({ rows: [leader, follower] }, usedKey) {
  const usedThisRound = new Set(follower.cells.map((cell) => cell.key));
  const leaderCells = drawCells(leader, usedKey, (cell) => ({ older: !usedThisRound.has(cell.key) }));
  return [
    drawRow("leader (dashed: last round)", leaderCells),
    drawRow(`follower, ${follower.cells.length} of ${follower.slots}`, drawCells(follower, usedKey)),
  ];
}

function drawLog({ rows: [log, beforePrune] }, usedKey) {
  const rows = [drawRow("log, oldest first (hatched: stale)", drawCells(log, usedKey))];
  if (beforePrune) {
    rows.push(drawRow("before the prune (✓: kept)", drawCells(beforePrune, null), "structure before-prune"));
  }
  return rows;
}

// drawPlainRows serves a strategy that has no entry in PICTURES.
function drawPlainRows({ rows }, usedKey) {
  return rows.map((row) => drawRow(row.name, drawCells(row, usedKey)));
}

const PICTURES = { linkedlist: drawList, array: drawArray, twomap: drawTwoMap, amortized: drawLog };

function drawRemovals(removals) {
  const rows = [];
  for (const [reason, caption] of Object.entries(REMOVAL_CAPTIONS)) {
    const cells = removals
      .filter((removal) => removal.reason === reason)
      .map((removal) => drawCell({ ...removal, id: `gone ${removal.key}` }, { victim: true }));
    if (cells.length > 0) rows.push(drawRow(caption, cells, "gone"));
  }
  return rows;
}

function drawHeader(panel) {
  const header = element("header", "", element("h2", "", panel.strategy));
  if (panel.outcome) {
    const value = panel.value ? `: ${formatKey(panel.value)}` : "";
    header.append(element("span", `badge ${panel.outcome}`, outcomeLabel(panel.outcome) + value));
  }
  if (panel.event) header.append(element("span", "badge event", panel.event));
  header.append(element("span", "totals", `holds ${panel.len} · hits ${panel.hits} · misses ${panel.misses}`));
  return header;
}

function drawExplanation(panel) {
  // Go wraps each key in a pair of isolates, so every second part is a key.
  const parts = panel.why.split(/[\u2068\u2069]/);
  const words = parts.map((part, i) => (i % 2 === 1 ? element("bdi", "key", part) : part));
  const explanation = element("p", "explanation", ...words);
  if (panel.outcome) explanation.append(" ", element("span", "work", `Work: ${panel.work_text || 0}.`));
  return explanation;
}

// drawPanel draws the cache after op. about is the strategy's introduction, if it has one.
export function drawPanel(panel, op, about = "") {
  const drawPicture = PICTURES[panel.strategy] ?? drawPlainRows;
  const article = element(
    "article",
    `panel ${panel.strategy}`,
    drawHeader(panel),
    element("p", "about", about),
    element("div", "picture", ...drawPicture(panel, op.key), ...drawRemovals(panel.left)),
    drawExplanation(panel),
  );
  article.dataset.strategy = panel.strategy;
  return article;
}
