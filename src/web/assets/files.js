// Uploads a plant's files, and shows what was read.

import { ask, make, showProblem } from "./problems.js";

const source = document.querySelector("#source");
const reading = document.querySelector("#reading");
// What the planner has chosen in the form below, which a new reading must not reset.
const choices = new Map();
// The options that were filled in for these files, and would be wrong for others.
const guessed = new Set();
let files = [];
let latest = 0;

function upload() {
  const options = new URLSearchParams([...new FormData(source)].filter(([name, value]) => value.trim() && !guessed.has(name)));
  options.set("own_zone", Intl.DateTimeFormat().resolvedOptions().timeZone);
  const body = new FormData();
  for (const file of files) body.append("files", file);
  for (const file of source.querySelector("#actuals").files) body.append("actuals", file);
  return ask(`/uploads?${options}`, { method: "POST", body });
}

function showReading(markup) {
  const opened = [...reading.querySelectorAll("details")].map((details) => details.open);
  reading.innerHTML = markup;
  reading.querySelectorAll("details").forEach((details, index) => (details.open ||= opened[index]));
  forgetGuesses();
  for (const { dataset } of reading.querySelectorAll("[data-guess]")) {
    source.elements[dataset.guess].value = dataset.value;
    guessed.add(dataset.guess);
  }
  for (const field of reading.querySelectorAll(".solve input")) {
    if (field.name === "/label") field.value ||= files[0].name.replace(/\.[^.]*$/, "");
    if (!choices.has(field.name)) continue;
    if (field.type !== "radio") field.value = choices.get(field.name);
    else if (field.value === choices.get(field.name)) field.checked = true;
  }
  showLimit();
}

function forgetGuesses() {
  for (const name of guessed) source.elements[name].value = "";
  guessed.clear();
}

async function read() {
  if (!files.length) return;
  const turn = ++latest;
  const names = files.map((file) => file.name).join(", ");
  source.querySelector(".drop strong").textContent = names;
  reading.ariaBusy = reading.inert = true;
  try {
    const markup = await (await upload()).text();
    if (turn !== latest) return;
    showReading(markup);
  } catch (problem) {
    if (turn !== latest) return;
    showProblem(reading, `${names} cannot be read.`, problem);
    offerRoles(problem);
    const isNamed = (field) => field.name && reading.textContent.includes(`\`${field.name}\``);
    source.querySelector("details").open ||= [...source.querySelectorAll("details [name]")].some(isNamed);
  }
  reading.ariaBusy = reading.inert = false;
  reading.scrollIntoView({ block: "nearest" });
}

// A message such as "for one piece set `columns` to per_piece=Time" gets a button for each such answer.
function offerRoles(problem) {
  const answers = (problem.detail ?? "").matchAll(/for (?:the )?([\w ]+?) (?:set `columns` )?to (\w+)=([^,;]+)/g);
  for (const [, meaning, role, header] of answers) {
    const button = reading.firstChild.appendChild(make("button", `It is for ${meaning}`));
    button.addEventListener("click", () => setRole(role, header));
  }
}

function setRole(role, header) {
  const field = source.elements.columns;
  const others = field.value.split(",").filter((entry) => entry.trim() && entry.slice(entry.indexOf("=") + 1) !== header);
  field.value = [...others, ...(role ? [`${role}=${header}`] : [])].join(",");
  read();
}

function take(chosen) {
  if (!chosen.length) return;
  files = [...chosen];
  read();
}

async function pickExample(name) {
  try {
    const file = new File([await (await ask(`/examples/${name}`)).blob()], name);
    source.reset();
    choices.clear();
    take([file]);
  } catch (problem) {
    showProblem(reading, "The example cannot be loaded.", problem);
  }
}

function showLimit() {
  const limit = reading.querySelector(".limit");
  if (limit) limit.hidden = limit.querySelector("input").disabled = !reading.querySelector("[data-needs-limit]:checked");
}

if (source) {
  source.addEventListener("submit", (event) => event.preventDefault());
  source.addEventListener("change", ({ target }) => {
    guessed.delete(target.name);
    if (!target.closest(".drop")) return read();
    take(target.files);
    // The same file, once it is mended, then counts as a change.
    target.value = "";
  });
  reading.addEventListener("change", ({ target }) => {
    if (target.dataset.column) return setRole(target.value, target.dataset.column);
    choices.set(target.name, target.value);
    showLimit();
  });
  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (event.target.id === "actuals") return;
    event.preventDefault();
    take(event.dataTransfer.files);
  });
  for (const button of document.querySelectorAll("[data-example]")) {
    button.addEventListener("click", () => pickExample(button.dataset.example));
  }
}
