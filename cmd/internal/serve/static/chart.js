// Draws a chart for each strategy: a bar for the work of each step, and a line for the
// running mean. In the SVG, x counts steps, and y is negative work so that bars rise.

import { element, svgElement } from "./dom.js";

// A short script leaves part of the chart empty, which keeps its bars narrow.
const MIN_STEPS = 12;

// maxWork returns the most work that any strategy does in one step.
export function maxWork(steps) {
  return Math.max(...steps.at(-1).panels.map((panel) => panel.most_work));
}

// barPath returns the outline of the bar at index, with a small gap on each side.
function barPath({ work }, index) {
  return work > 0 ? `M${index + 0.12} 0 v${-work} h0.76 V0 z` : "";
}

function meanPoint({ total_work: totalWork }, index) {
  return `${index + 0.5},${-totalWork / (index + 1)}`;
}

// drawPlot takes one strategy's panels, from step 1 on.
function drawPlot(panels, currentStep, { scale, showFuture }) {
  const shown = showFuture ? panels : panels.slice(0, currentStep);
  const bars = shown.map(barPath);
  const svg = svgElement("svg", {
    viewBox: `0 ${-scale} ${Math.max(panels.length, MIN_STEPS)} ${scale}`,
    preserveAspectRatio: "none",
    "aria-hidden": true,
  });
  if (currentStep > 0) {
    svg.append(svgElement("rect", { class: "now", x: currentStep - 1, y: -scale, width: 1, height: scale }));
  }
  svg.append(
    svgElement("path", { class: "bars future", d: bars.slice(currentStep).join("") }),
    svgElement("path", { class: "bars past", d: bars.slice(0, currentStep).join("") }),
    svgElement("polyline", { class: "mean", points: shown.map(meanPoint).join(" ") }),
  );
  const axis = element("div", "scale", element("span", "", scale), element("span", "", 0));
  return element("div", "plot", axis, svg);
}

function drawCaption(panel, currentStep) {
  const figures = element("span", "");
  if (currentStep > 0) {
    const mean = (panel.total_work / currentStep).toFixed(1);
    figures.append(`mean ${mean} · max ${panel.most_work}`);
  }
  return element("figcaption", "", element("strong", "", panel.strategy), " ", figures);
}

// drawCharts returns the charts. options.scale is the work at the top of each, and
// options.showFuture adds faint bars for the steps after currentStep.
export function drawCharts(steps, currentStep, options) {
  return steps[currentStep].panels.map((panel, i) => {
    const panels = steps.slice(1).map((step) => step.panels[i]);
    const figure = element("figure", "", drawCaption(panel, currentStep), drawPlot(panels, currentStep, options));
    figure.dataset.strategy = panel.strategy;
    return figure;
  });
}
