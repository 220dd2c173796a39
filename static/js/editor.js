// Has the server judge the form as it is typed, with the rules that judge it when it is saved and sent.

import { showCharts } from "./charts.js";
import { enableGrids } from "./grid.js";
import { reportTrouble, SIGNED_OUT, UNREACHABLE } from "./live.js";

const PAUSE_MS = 250;
const RECHECK_MS = 5000;
const form = document.getElementById("editor");
const verdict = document.getElementById("verdict");
let isUnsaved = form.hasAttribute("data-unsaved");
let isStarted = !verdict.hasAttribute("data-blank");
let isLeaving = false;
let latest = 0;
let timer;

async function ask() {
  const body = new URLSearchParams(new FormData(form));
  body.set("action", "check");
  try {
    const response = await fetch(form.getAttribute("action"), { method: "POST", body });
    reportTrouble(form, response.redirected ? SIGNED_OUT : response.ok ? "" : UNREACHABLE);
    return response.ok && !response.redirected ? await response.json() : null;
  } catch {
    reportTrouble(form, UNREACHABLE);
    return null;
  }
}

async function check() {
  const turn = ++latest;
  const answer = await ask();
  if (turn !== latest || isLeaving) return;
  timer = setTimeout(check, RECHECK_MS);
  if (!answer) return;
  if (answer.layout !== form.elements.layout.value) return redraw();
  if (isStarted) show(answer);
}

// The unit has gone under test, or come out of it, so the form needs other sections.
function redraw() {
  form.append(Object.assign(document.createElement("input"), { type: "hidden", name: "action", value: "refresh" }));
  form.requestSubmit();
}

function show({ slots, marks, summary, errors, charts }) {
  for (const list of form.querySelectorAll("[data-slot]")) {
    const notes = slots[list.id] ?? [];
    if (list.textContent !== notes.map((note) => note.message).join("")) list.replaceChildren(...notes.map(listItem));
  }
  for (const control of form.querySelectorAll(".inputs :is(input, select)")) mark(control, marks[control.name]);
  if (verdict.textContent !== summary) verdict.textContent = summary;
  verdict.dataset.errors = errors;
  if (charts) showCharts(charts);
}

function listItem({ level, message }) {
  const item = Object.assign(document.createElement("li"), { textContent: message });
  item.dataset.level = level;
  return item;
}

function mark(control, found) {
  const attributes = { "data-level": found?.level, "aria-describedby": found?.slot, "aria-invalid": found?.level === "error" };
  for (const [name, value] of Object.entries(attributes)) {
    if (value) control.setAttribute(name, value);
    else control.removeAttribute(name);
  }
}

form.addEventListener("input", () => {
  isUnsaved = isStarted = true;
  latest++;
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
});

form.addEventListener("submit", (event) => {
  if (isLeaving) event.preventDefault();
  isLeaving = true;
});

document.getElementById("to-mistake").addEventListener("click", () => {
  const note = form.querySelector(".tables li[data-level=error]") ?? form.querySelector(".tables li");
  note.scrollIntoView({ block: "center" });
  form.querySelector(`[aria-describedby="${note.parentElement.id}"]`)?.focus();
});

addEventListener("pageshow", () => (isLeaving = false));
addEventListener("beforeunload", (event) => {
  if (isUnsaved && !isLeaving) event.preventDefault();
});

enableGrids(form);
timer = setTimeout(check, RECHECK_MS);
