// Uploads a file, and sends the form that solves it.

import { ask, showProblem } from "./problems.js";

const source = document.querySelector("#source");
const reading = document.querySelector("#reading");
let file = null;
let latest = 0;

async function read() {
  if (!file) return;
  const turn = ++latest;
  const options = new URLSearchParams([...new FormData(source)].filter(([, value]) => value.trim()));
  source.querySelector(".drop strong").textContent = file.name;
  reading.textContent = "Reading…";
  try {
    const markup = await (await ask(`/uploads?${options}`, { method: "POST", body: file })).text();
    if (turn !== latest) return;
    reading.innerHTML = markup;
    reading.querySelector('[name="/label"]').value ||= file.name;
  } catch (problem) {
    if (turn !== latest) return;
    showProblem(reading, `${file.name} cannot be read.`, problem);
    const isNamed = (field) => field.name && reading.textContent.includes(`\`${field.name}\``);
    source.querySelector("details").open ||= [...source.elements].some(isNamed);
  }
  reading.scrollIntoView({ block: "nearest" });
}

async function pickExample(name) {
  try {
    file = new File([await (await ask(`/examples/${name}`)).blob()], name);
  } catch (problem) {
    return showProblem(reading, "The example cannot be loaded.", problem);
  }
  source.reset();
  read();
}

function takeFiles() {
  source.addEventListener("submit", (event) => event.preventDefault());
  source.addEventListener("change", ({ target }) => {
    if (target.type === "file") {
      file = target.files[0] ?? file;
      // So that the same file, once it is mended, counts as a change.
      target.value = "";
    }
    read();
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    file = event.dataTransfer.files[0];
    read();
  });
  for (const button of document.querySelectorAll("[data-example]")) {
    button.addEventListener("click", () => pickExample(button.dataset.example));
  }
}

// A number would round an integer as long as a seed can be.
function keepDigits(_, value, context) {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && context?.source ? JSON.rawJSON(context.source) : value;
}

// Each field's name is a JSON Pointer into the request.
function requestOf(form) {
  const request = JSON.parse(form.dataset.request, keepDigits);
  for (const field of form.querySelectorAll("input:enabled:not([type=radio]), input:checked")) {
    const path = field.name.split("/").slice(1);
    const parent = path.slice(0, -1).reduce((object, key) => (object[key] ??= {}), request);
    parent[path.at(-1)] = "json" in field.dataset ? JSON.parse(field.value) : field.value.trim() || null;
  }
  return request;
}

async function solve(form) {
  const button = form.querySelector("button");
  button.disabled = true;
  try {
    const job = await (await ask("/v1/jobs", { method: "POST", body: JSON.stringify(requestOf(form)) })).json();
    location.assign(`/jobs/${job.id}#open`);
  } catch (problem) {
    const faulty = new Set(problem.errors?.map((fault) => fault.pointer));
    for (const field of form.querySelectorAll("input")) field.ariaInvalid = faulty.has(field.name);
    showProblem(form.querySelector(".answer"), "The job was not started.", problem, (name) => form.elements[name]);
    form.querySelector("[aria-invalid=true]")?.focus();
  }
  button.disabled = false;
}

if (source) takeFiles();

document.addEventListener("submit", (event) => {
  if (!event.target.matches(".solve")) return;
  event.preventDefault();
  solve(event.target);
});

document.addEventListener("change", ({ target }) => {
  if (target.name !== "/model/risk") return;
  const limit = target.form.querySelector(".limit");
  limit.hidden = limit.querySelector("input").disabled = !("needsLimit" in target.dataset);
});
