// The controls. The state is the form and the step, and is mirrored in the address.

import { drawPanel, element, entry } from "./panel.js";
import { drawCharts } from "./chart.js";
import { replaceWithMotion } from "./motion.js";
import { connect } from "./source.js";

const $ = (id) => document.getElementById(id);

let askCaches;
let lessons = [];
let steps = []; // steps[0] is the empty caches
let at = 0;
let asking = false; // whether step at+1 waits for a guess
let latestLoad = 0;

const describe = (op) => `${op.verb} ${entry(op)}`;
const isRead = (op) => ["request", "get", "peek"].includes(op.verb);
const query = () => new URLSearchParams({ capacity: $("capacity").value, script: $("script").value });

function button(label, onClick) {
  const b = element("button", "", ...[label].flat());
  b.type = "button";
  b.addEventListener("click", onClick);
  return b;
}

// load plays the script in the form, and then calls arrive.
async function load(arrive) {
  const mine = ++latestLoad;
  let loaded, problem = "";
  try {
    loaded = await askCaches("steps", query());
  } catch (error) {
    problem = error.message;
  }
  if (mine !== latestLoad) return;
  $("error").textContent = problem;
  for (const id of ["panels", "work"]) $(id).classList.toggle("outdated", problem !== "");
  if (problem) return;
  const before = steps;
  steps = loaded;
  if (!$("subject").length) $("subject").append(...steps[0].panels.map((p) => new Option(p.strategy)));
  $("timeline").replaceChildren(...steps.map(({ op }, i) =>
    button(i ? [element("small", "", `${i} `), op.verb === "request" ? entry(op) : describe(op)] : "start", () => goTo(i))));
  showLesson();
  arrive(before);
}

function showLesson() {
  const current = lessons.find((l) => l.script === $("script").value.trim());
  lessons.forEach((l, i) => $("lessons").children[i].setAttribute("aria-current", l === current));
  $("lesson-text").textContent = current?.capacity === Number($("capacity").value) ? current.text : "";
}

// goTo stops short of a read that lies ahead, if it is to be predicted.
function goTo(step) {
  if (!steps.length) return;
  step = Math.max(0, Math.min(step, steps.length - 1));
  const ask = $("predict").checked && step > at && isRead(steps[step].op);
  show(ask ? step - 1 : step, ask);
}

function show(step, ask = false, feedback = "") {
  const hadFocus = $("question").contains(document.activeElement);
  at = Math.max(0, Math.min(step, steps.length - 1));
  asking = ask;
  const { op, panels } = steps[at];
  replaceWithMotion($("panels"), panels.map((panel) => drawPanel(panel, op)));
  $("charts").replaceChildren(...drawCharts(steps, at, !$("predict").checked));

  $("status").textContent = at ? `Step ${at} of ${steps.length - 1}: ${describe(op)}`
    : steps.length > 1 ? "Empty caches. Press Next, or the right arrow." : "Type a script, or click some keys.";
  $("back").setAttribute("aria-disabled", at === 0 && !asking);
  $("next").setAttribute("aria-disabled", at === steps.length - 1 || asking);
  $("feedback").textContent = feedback;
  $("lesson-text").hidden = $("predict").checked && at < steps.length - 1; // it gives the answers away
  $("question").hidden = !asking;
  if (asking) $("asking").textContent = `Step ${at + 1} is “${describe(steps[at + 1].op)}”. Hit or miss?`;
  else if (hadFocus) $("next").focus();
  showTimeline();
  remember();
}

function showTimeline() {
  const timeline = $("timeline");
  [...timeline.children].forEach((b, i) => {
    b.setAttribute("aria-current", i === at);
    b.classList.toggle("future", i > at);
    b.tabIndex = i === at ? 0 : -1;
  });
  const current = timeline.children[at];
  if (timeline.contains(document.activeElement)) current.focus();
  timeline.scrollLeft = current.offsetLeft - timeline.clientWidth / 2;
}

function remember() {
  const address = query();
  address.set("step", at);
  if ($("predict").checked) address.set("predict", "1");
  history.replaceState(null, "", `?${address}`);
}

function guess(outcome) {
  if (!asking) return;
  const { panels } = steps[at + 1];
  const subject = panels[$("subject").selectedIndex];
  const others = panels.filter((p) => p.outcome !== subject.outcome).map((p) => p.strategy);
  show(at + 1, false, `${outcome === subject.outcome ? "✓ Right" : "✕ Not so"}: a ${subject.outcome} in ${subject.strategy}. ` +
    (others.length ? `It is the opposite in ${others.join(" and ")}.` : "All agree."));
}

const back = () => goTo(asking ? at : at - 1);
const next = () => goTo(at + 1);

// An edit leads to the last step that it changed.
function edited(before) {
  const changed = steps.findLastIndex(({ op }, i) => !before[i] || describe(op) !== describe(before[i].op));
  if (changed < 1) return show(at);
  at = changed - 1;
  goTo(changed);
}

function append(key) {
  const verb = $("verb").value;
  const op = verb === "add" ? `add ${key}=${steps.length}` : `${verb} ${key}`.trim();
  const script = $("script").value.trimEnd();
  $("script").value = script + (/#[^\n]*$/.test(script) ? "\n" : script && " ") + op;
  load(edited);
}

function begin({ script, capacity }, step = 0) {
  $("script").value = script;
  $("capacity").value = capacity;
  return load(() => show(step));
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("textarea, select, input[type=number]")) return;
  const action = {
    arrowleft: back,
    arrowright: next,
    home: () => goTo(0),
    end: () => goTo(Infinity),
    h: () => guess("hit"),
    m: () => guess("miss"),
  }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

export async function start() {
  askCaches = await connect();
  lessons = await askCaches("lessons");
  $("notice").hidden = true;
  document.querySelector("main").hidden = false;
  $("lessons").append(...lessons.map((l) => button(l.title, () => begin(l))));
  $("keys").append(...[..."abcdefgh"].map((key) => button(key, () => append(key))));
  $("script").addEventListener("input", () => load(edited));
  $("capacity").addEventListener("input", () => load(() => show($("predict").checked ? 0 : at)));
  $("predict").addEventListener("change", () => goTo(at));
  $("clear").addEventListener("click", () => begin({ script: "", capacity: $("capacity").value }));
  $("back").addEventListener("click", back);
  $("next").addEventListener("click", next);
  $("guess-hit").addEventListener("click", () => guess("hit"));
  $("guess-miss").addEventListener("click", () => guess("miss"));
  document.addEventListener("keydown", onKey);

  const address = new URLSearchParams(location.search);
  $("predict").checked = address.get("predict") === "1";
  await begin({ script: address.get("script") ?? lessons[0].script, capacity: address.get("capacity") ?? lessons[0].capacity },
    parseInt(address.get("step"), 10) || 0);
}
