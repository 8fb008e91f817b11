// On a phone there is room for one cache at a time. The tabs choose it, and show the
// outcome of the step in all of them. The style sheet hides the tabs on wider screens.

import { button, byId, element } from "./dom.js";
import { outcomeLabel } from "./panel.js";

let selectedStrategy;

export function selectTab(strategy) {
  selectedStrategy = strategy;
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-pressed", tab.dataset.strategy === strategy);
  }
  for (const panel of byId("panels").children) {
    panel.classList.toggle("selected", panel.dataset.strategy === strategy);
  }
}

function createTab({ strategy }) {
  const tab = button(() => selectTab(strategy));
  tab.dataset.strategy = strategy;
  return tab;
}

// drawTabs updates the tabs for panels that have just been drawn. It reuses the
// buttons, so that the one with the keyboard focus keeps it.
export function drawTabs(panels) {
  const tabs = byId("tabs");
  if (tabs.children.length === 0) tabs.append(...panels.map(createTab));
  panels.forEach(({ strategy, outcome }, i) => {
    tabs.children[i].replaceChildren(strategy, " ", element("small", outcome, outcomeLabel(outcome) || "empty"));
  });
  selectTab(selectedStrategy ?? panels[0].strategy);
}
