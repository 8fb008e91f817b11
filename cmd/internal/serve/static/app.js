// The controls of the page.
//
// The form holds the script and the capacity. Whenever either changes, Go plays the
// whole script on new caches and returns every step (source.js). Stepping only chooses
// which of those steps to draw (panel.js and chart.js). Every change is also saved in
// the browser's history (history.js).

import { drawCharts, maxWork } from "./chart.js";
import { button, byId, element } from "./dom.js";
import { keepState, onBackOrForward, readState, saveState } from "./history.js";
import { replaceWithMotion } from "./motion.js";
import { drawPanel } from "./panel.js";
import { connect } from "./source.js";
import { drawTabs } from "./tabs.js";
import { formatEntry, formatOp } from "./text.js";

// Above this capacity, the cells are drawn smaller.
const MAX_ROOMY_CAPACITY = 4;

const scriptField = byId("script");
const capacityField = byId("capacity");
const predictSwitch = byId("predict");

// The connection to the Go code, and the lessons that it lists.
let caches;
let lessons = [];

// The lesson whose text is shown, if any. It stays while the learner changes the
// capacity or the script, because the text often asks for just that.
let lesson;

// The steps of the last valid script, of which steps[0] is the empty caches.
let steps = [];
let currentStep = 0;

// Whether the step after currentStep is waiting for the learner's guess.
let awaitingGuess = false;

// The work at the top of the charts. It only grows while the script stays the same,
// so that a lower capacity shows as shorter bars.
let chartScale = 1;

// Whether the form has an error. If so, steps belongs to an older script.
let hasError = false;

// The promise of the latest request for steps, or null once it has been answered.
let pendingPlay = null;

// ---- Saving and restoring ----

function save() {
  const state = { capacity: capacityField.value, script: scriptField.value, step: String(currentStep) };
  if (predictSwitch.checked) state.predict = "1";
  if (lesson && lesson !== lessonWithScript(state.script)) state.lesson = lesson.name;
  saveState(state);
}

function lessonWithScript(script) {
  return lessons.find((candidate) => candidate.script === script.trim());
}

// restore shows the state of the current history entry.
function restore() {
  const state = readState();
  const named = lessons.find((candidate) => candidate.name === state.lesson);
  const defaults = named ?? lessons[0];
  const script = state.script ?? defaults.script;

  predictSwitch.checked = state.predict === "1";
  currentStep = parseInt(state.step, 10) || 0;
  fillForm(script, state.capacity ?? defaults.capacity, named ?? lessonWithScript(script));
  return play(() => showStep(currentStep));
}

function fillForm(script, capacity, newLesson) {
  scriptField.value = script;
  capacityField.value = capacity;
  lesson = newLesson;
  resetChartScale();
}

function resetChartScale() {
  chartScale = lesson?.scale ?? 1;
}

// replaceScript overwrites the form, and keeps what it held for the Back button.
function replaceScript(script, capacity, newLesson) {
  const oldScript = scriptField.value;
  const changed = script !== oldScript || String(capacity) !== capacityField.value;
  if (changed) keepState();

  const wasOwnScript = oldScript.trim() !== "" && !lessonWithScript(oldScript);
  const feedback = wasOwnScript ? "Your browser's Back button restores your script." : "";
  fillForm(script, capacity, newLesson);
  currentStep = 0;
  play(() => showStep(0, { feedback }));
}

function startLesson(chosen) {
  replaceScript(chosen.script, chosen.capacity, chosen);
}

// ---- Playing the script ----

// play asks for the steps of the script in the form. If the script is valid, and has
// not changed again meanwhile, it calls onPlayed with the steps of the script before.
async function play(onPlayed) {
  save(); // Save first, so that a reload also brings back a script with an error.
  showLesson();

  const request = caches.play(scriptField.value, capacityField.value);
  pendingPlay = request;
  const result = await request;
  if (pendingPlay !== request) return;
  pendingPlay = null;

  showError(result);
  if (hasError) return;
  const oldSteps = steps;
  steps = result.steps;
  chartScale = Math.max(chartScale, maxWork(steps));
  byId("caches").classList.toggle("compact", Number(capacityField.value) > MAX_ROOMY_CAPACITY);
  buildTimeline();
  onPlayed(oldSteps);
}

function onScriptChange() {
  resetChartScale();
  play(goToLastChange);
}

function onCapacityChange() {
  play(() => showStep(predictSwitch.checked ? 0 : currentStep));
}

// goToLastChange shows the effect of an edit, by going to the last step that it changed.
function goToLastChange(oldSteps) {
  const changed = steps.findLastIndex(({ op }, i) => !oldSteps[i] || formatOp(op) !== formatOp(oldSteps[i].op));
  if (changed < 1) {
    showStep(currentStep);
    return;
  }
  currentStep = changed - 1;
  goTo(changed);
}

// appendOp adds an operation on key to the script, with the verb chosen on the keypad.
function appendOp(key) {
  const verb = byId("verb").value;
  const op = verb === "add" ? `add ${key}=${steps.length}` : `${verb} ${key}`.trim();
  const script = scriptField.value.trimEnd();
  const endsInComment = /#[^\n]*$/.test(script);
  const separator = endsInComment ? "\n" : " ";
  scriptField.value = script ? script + separator + op : op;
  onScriptChange();
}

// ---- Stepping ----

// whenPlayed wraps a stepping action, so that it only ever acts on the script in the
// form. The action waits for steps that are on their way, and is dropped on an error.
function whenPlayed(action) {
  return async () => {
    while (pendingPlay) await pendingPlay;
    if (!hasError) action();
  };
}

const stepForward = whenPlayed(() => goTo(currentStep + 1));
const stepBackward = whenPlayed(() => goTo(awaitingGuess ? currentStep : currentStep - 1));
const guessHit = whenPlayed(() => checkGuess("hit"));
const guessMiss = whenPlayed(() => checkGuess("miss"));

const keyActions = {
  arrowleft: stepBackward,
  arrowright: stepForward,
  home: whenPlayed(() => goTo(0)),
  end: whenPlayed(() => goTo(steps.length - 1)),
  h: guessHit,
  m: guessMiss,
};

function onKeyDown(event) {
  const hasModifier = event.altKey || event.ctrlKey || event.metaKey;
  const isTyping = event.target.matches("textarea, select, input[type=number]");
  const action = keyActions[event.key.toLowerCase()];
  if (hasModifier || isTyping || !action) return;
  event.preventDefault();
  action();
}

function clampStep(step) {
  return Math.max(0, Math.min(step, steps.length - 1));
}

// goTo shows a step. While predicting, it stops just before a lookup and asks for a guess.
function goTo(target) {
  const step = clampStep(target);
  const isLookup = ["request", "get", "peek"].includes(steps[step].op.verb);
  if (predictSwitch.checked && step > currentStep && isLookup) {
    showStep(step - 1, { askForGuess: true });
  } else {
    showStep(step);
  }
}

function checkGuess(guess) {
  if (!awaitingGuess) return;
  const { panels } = steps[currentStep + 1];
  const subject = panels[byId("subject").selectedIndex];
  const differing = panels.filter((panel) => panel.outcome !== subject.outcome).map((panel) => panel.strategy);

  const verdict = guess === subject.outcome ? "✓ Right" : "✕ Wrong";
  const comparison = differing.length > 0 ? `It is the opposite in ${differing.join(" and ")}.` : "All agree.";
  showStep(currentStep + 1, { feedback: `${verdict}: a ${subject.outcome} in ${subject.strategy}. ${comparison}` });
}

// ---- Drawing ----

function showStep(step, { askForGuess = false, feedback = "" } = {}) {
  currentStep = clampStep(step);
  awaitingGuess = askForGuess;

  const { op, panels } = steps[currentStep];
  const drawn = panels.map((panel, i) => drawPanel(panel, op, steps[0].panels[i].about));
  replaceWithMotion(byId("panels"), drawn, () => drawTabs(panels));
  const charts = drawCharts(steps, currentStep, { scale: chartScale, showFuture: !predictSwitch.checked });
  byId("charts").replaceChildren(...charts);

  byId("feedback").textContent = feedback;
  showStepper();
  showQuestion();
  showTimelinePosition();
  showLesson();
  save();
}

function showStepper() {
  const lastStep = steps.length - 1;
  byId("status").textContent = statusText(lastStep);
  // Unlike disabled, aria-disabled lets a button keep the keyboard focus.
  byId("previous").setAttribute("aria-disabled", hasError || (currentStep === 0 && !awaitingGuess));
  byId("next").setAttribute("aria-disabled", hasError || currentStep === lastStep || awaitingGuess);
}

function statusText(lastStep) {
  if (hasError) return "Fix the error to continue.";
  if (currentStep > 0) return `Step ${currentStep} of ${lastStep}: ${formatOp(steps[currentStep].op)}`;
  if (lastStep > 0) return "The caches are empty. Press Next.";
  return "Type a script, or click some keys.";
}

function showQuestion() {
  const question = byId("question");
  const hadFocus = question.contains(document.activeElement);
  question.hidden = !awaitingGuess;
  if (awaitingGuess) {
    const op = formatOp(steps[currentStep + 1].op);
    byId("question-text").textContent = `Step ${currentStep + 1} is “${op}”. Hit or miss?`;
  } else if (hadFocus) {
    byId("next").focus();
  }
}

function buildTimeline() {
  const buttons = steps.map(({ op }, i) => {
    const onClick = whenPlayed(() => goTo(i));
    if (i === 0) return button(onClick, "start");
    const label = op.verb === "request" ? formatEntry(op) : formatOp(op);
    return button(onClick, element("small", "", `${i} `), label);
  });
  byId("timeline").replaceChildren(...buttons);
}

function showTimelinePosition() {
  const timeline = byId("timeline");
  [...timeline.children].forEach((stepButton, i) => {
    stepButton.setAttribute("aria-current", i === currentStep);
    stepButton.classList.toggle("future", i > currentStep);
    stepButton.tabIndex = i === currentStep ? 0 : -1; // The timeline is one stop for Tab.
  });
  const current = timeline.children[currentStep];
  if (timeline.contains(document.activeElement)) current.focus();
  timeline.scrollLeft = current.offsetLeft - timeline.clientWidth / 2;
}

function showLesson() {
  lessons.forEach((candidate, i) => {
    byId("lessons").children[i].setAttribute("aria-current", candidate === lesson);
  });
  byId("lesson").hidden = !lesson;
  if (!lesson) return;

  const withheld = predictSwitch.checked && currentStep !== steps.length - 1;
  byId("lesson-text").textContent = lesson.text;
  byId("lesson-text").hidden = withheld;
  byId("lesson-withheld").hidden = !withheld;

  const sameScript = scriptField.value.trim() === lesson.script;
  const sameCapacity = Number(capacityField.value) === lesson.capacity;
  byId("lesson-change").textContent = sameScript
    ? `Written for capacity ${lesson.capacity}.`
    : "Written for another script.";
  // The note keeps its space while it is invisible, so that the form does not move.
  byId("lesson-changed").classList.toggle("invisible", sameScript && sameCapacity);
}

// showError shows the error of a result, or clears the last one if there is none.
function showError({ error, syntax }) {
  hasError = error !== undefined;
  document.body.classList.toggle("has-error", hasError);
  if (syntax) {
    const excerpt = element("code", "", syntax.before, element("mark", "", syntax.token), syntax.after);
    byId("error").replaceChildren(element("p", "", syntax.message), excerpt);
  } else {
    byId("error").textContent = error ?? "";
  }
  if (hasError) {
    awaitingGuess = false;
    byId("feedback").textContent = "";
    showQuestion();
    showStepper();
    byId("error").scrollIntoView({ block: "nearest" });
  }
}

// ---- Starting ----

function addControls() {
  byId("lessons").append(...lessons.map((each) => button(() => startLesson(each), each.title)));
  byId("keys").append(...[..."abcdefgh"].map((key) => button(() => appendOp(key), key)));

  scriptField.addEventListener("input", onScriptChange);
  capacityField.addEventListener("input", onCapacityChange);
  predictSwitch.addEventListener("change", save); // This applies during an error too.
  predictSwitch.addEventListener("change", whenPlayed(() => showStep(currentStep)));
  byId("reset").addEventListener("click", () => startLesson(lesson));
  byId("clear").addEventListener("click", () => replaceScript("", capacityField.value, undefined));
  byId("previous").addEventListener("click", stepBackward);
  byId("next").addEventListener("click", stepForward);
  byId("guess-hit").addEventListener("click", guessHit);
  byId("guess-miss").addEventListener("click", guessMiss);
  document.addEventListener("keydown", onKeyDown);
  onBackOrForward(restore);
}

// showProgress reports the download of the caches. totalBytes is 0 if it is not known.
function showProgress(receivedBytes, totalBytes) {
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  const bar = byId("progress");
  bar.hidden = false;
  if (totalBytes > 0) {
    bar.value = receivedBytes / totalBytes;
    byId("progress-text").textContent = `${megabytes(receivedBytes)} of ${megabytes(totalBytes)} MB`;
  } else {
    byId("progress-text").textContent = `${megabytes(receivedBytes)} MB so far`;
  }
}

export async function start() {
  caches = await connect(showProgress);
  lessons = await caches.lessons();
  byId("loading").hidden = true;
  document.querySelector("main").hidden = false;
  addControls();
  await restore();
}
