// Posts the forms that change something, and tells on the next page what has happened.

import { ask, make, showProblem } from "./problems.js";

const NOTICE = "steadyshop notice";

// A number would round an integer as long as a seed can be.
function keepDigits(_, value, context) {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && context?.source ? JSON.rawJSON(context.source) : value;
}

// In a form with a request, each field's name is a JSON Pointer into that.
function bodyOf(form) {
  if (!form.dataset.request) return Object.fromEntries(new FormData(form));
  const request = JSON.parse(form.dataset.request, keepDigits);
  for (const field of form.querySelectorAll("input:enabled:not([type=radio]), input:checked")) {
    const path = field.name.split("/").slice(1);
    const parent = path.slice(0, -1).reduce((object, key) => (object[key] ??= {}), request);
    parent[path.at(-1)] = "json" in field.dataset ? JSON.parse(field.value) : field.value.trim() || null;
  }
  return request;
}

async function post(path, body) {
  const next = await (await ask(path, { method: "POST", body: JSON.stringify(body) })).json();
  if (next.notes.length) sessionStorage.setItem(NOTICE, JSON.stringify(next));
  if (next.go) return location.assign(next.go);
  // The notice stands at the top, so the page must not go back to where it was.
  history.scrollRestoration = "manual";
  history.replaceState(null, "", location.pathname + location.search);
  location.reload();
}

async function submit(form, button) {
  button.disabled = true;
  try {
    await post(button.dataset.post ?? form.dataset.post, bodyOf(form));
  } catch (problem) {
    const faulty = new Set(problem.errors?.map((fault) => fault.pointer));
    for (const field of form.querySelectorAll("input, select")) field.ariaInvalid = faulty.has(field.name);
    showProblem(form.querySelector(".answer"), "That did not work.", problem, (name) => !form.dataset.request || form.elements[name]);
    form.querySelector("[aria-invalid=true]")?.focus();
    button.disabled = false;
  }
}

function showNotice(place) {
  const { notes, undo } = JSON.parse(sessionStorage.getItem(NOTICE)) ?? {};
  sessionStorage.removeItem(NOTICE);
  if (!notes || !place) return;
  const box = Object.assign(make("div"), { className: "notice" });
  box.append(...notes.map((note) => make("p", note)));
  if (undo) {
    const button = box.appendChild(make("button", "Undo"));
    const explain = (problem) => showProblem(place, "That was not undone.", problem, () => true);
    button.addEventListener("click", () => post(undo.path, undo.fields).catch(explain));
  }
  place.append(box);
}

function openLinkedForm() {
  const entry = location.hash && document.getElementById(location.hash.slice(1));
  if (entry?.matches?.("details")) entry.open = true;
}

document.addEventListener("submit", (event) => {
  if (!event.target.dataset.post) return;
  event.preventDefault();
  submit(event.target, event.submitter ?? event.target.querySelector("button"));
});
// A page that the browser brings back from its cache would still have its buttons disabled.
addEventListener("pageshow", () => document.querySelectorAll("[data-post] button").forEach((button) => (button.disabled = false)));
addEventListener("hashchange", openLinkedForm);
document.querySelector("[data-print]")?.addEventListener("click", () => print());
showNotice(document.querySelector("#notice"));
openLinkedForm();
