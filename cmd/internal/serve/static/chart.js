// Draws the work of each step, for every strategy on one scale, with its running mean.

import { element, shape } from "./panel.js";

function chart(steps, strategy, at, top, showsFuture) {
  const work = steps.slice(1).map((step) => step.panels[strategy]);
  const width = Math.max(work.length, 12);
  const bar = (p, i) => (p.work ? `M${i + 0.12} 0v${-p.work}h.76V0z` : "");
  const means = work.map((p, i) => `${i + 0.5},${-p.total_work / (i + 1)}`);
  const svg = shape("svg", { viewBox: `0 ${-top} ${width} ${top}`, preserveAspectRatio: "none", "aria-hidden": true });
  if (at) svg.append(shape("rect", { class: "now", x: at - 1, y: -top, width: 1, height: top }));
  for (const [tense, from, to] of [["future", at, showsFuture ? work.length : at], ["past", 0, at]]) {
    svg.append(shape("path", { class: `bars ${tense}`, d: work.map(bar).slice(from, to).join("") }));
  }
  svg.append(shape("polyline", { class: "mean", points: means.slice(0, showsFuture ? work.length : at).join(" ") }));

  const p = steps[at].panels[strategy];
  const figures = at ? [element("span", "latest", `now ${p.work} · `), `mean ${(p.total_work / at).toFixed(1)} · most ${p.most_work}`] : [];
  const figure = element("figure", "", element("figcaption", "", element("strong", "", p.strategy), " ", element("span", "", ...figures)),
    element("div", "plot", element("div", "scale", element("span", "", top), element("span", "", 0)), svg));
  figure.dataset.strategy = p.strategy;
  return figure;
}

// The steps to come are shown faintly, unless they would give an answer away.
export function drawCharts(steps, at, showsFuture) {
  const top = Math.max(1, ...steps.at(showsFuture ? -1 : at).panels.map((p) => p.most_work));
  return steps[0].panels.map((_, strategy) => chart(steps, strategy, at, top, showsFuture));
}
