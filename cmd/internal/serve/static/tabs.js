// On a phone there is room for one cache at a time. The tabs choose it, and show the
// outcome of the step in all of them. The style sheet hides the tabs on wider screens.
//
// The choice is stored in the menu of the prediction question, so that the question is
// always about the cache in view.

import { button, byId, element } from "./dom.js";
import { outcomeLabel } from "./panel.js";

const subjectMenu = byId("subject");

function showSelected() {
  for (const tab of byId("tabs").children) {
    tab.setAttribute("aria-pressed", tab.dataset.strategy === subjectMenu.value);
  }
  for (const panel of byId("panels").children) {
    panel.classList.toggle("selected", panel.dataset.strategy === subjectMenu.value);
  }
}

function createTabs(panels) {
  for (const { strategy } of panels) {
    const tab = button(() => {
      subjectMenu.value = strategy;
      showSelected();
    });
    tab.dataset.strategy = strategy;
    byId("tabs").append(tab);
    subjectMenu.append(new Option(strategy));
  }
  subjectMenu.addEventListener("change", showSelected);
}

// drawTabs updates the tabs for panels that have just been drawn. It reuses the
// buttons, so that the one with the keyboard focus keeps it.
export function drawTabs(panels) {
  const tabs = byId("tabs").children;
  if (tabs.length === 0) createTabs(panels);
  panels.forEach(({ strategy, outcome }, i) => {
    tabs[i].replaceChildren(strategy, " ", element("small", outcome, outcomeLabel(outcome) || "empty"));
  });
  showSelected();
}
