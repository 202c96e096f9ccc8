// Keeps a run, the list of runs and a machine's queue up to date, and shows times in the browser's zone.

import { ask, showProblem } from "./problems.js";

function localiseTimes() {
  for (const time of document.querySelectorAll("time")) {
    // Swedish writes dates as the pages do.
    time.textContent = new Date(time.dateTime).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  }
}

// The form that started the run asks, with `#open`, to go on to its result.
function openOutcome() {
  const outcome = document.querySelector("#outcome");
  if (outcome && location.hash === "#open") location.replace(outcome.href);
}

function follow(panel) {
  const [id, stop, answer] = [panel.dataset.job, document.querySelector("#stop"), document.querySelector(".answer")];
  let drawn = Promise.resolve();
  let isDue = false;
  // One request at a time, and always one after the last event.
  const redraw = () => {
    if (isDue) return;
    isDue = true;
    drawn = drawn.then(async () => {
      isDue = false;
      try {
        panel.innerHTML = await (await ask(`/jobs/${id}/progress`)).text();
        openOutcome();
      } catch (problem) {
        showProblem(answer, "The progress cannot be shown.", problem);
      }
    });
  };
  const events = new EventSource(`/v1/jobs/${id}/events`);
  events.addEventListener("progress", redraw);
  events.addEventListener("end", () => {
    events.close();
    stop.hidden = true;
    redraw();
  });
  stop.addEventListener("click", () => {
    const explain = (problem) => showProblem(answer, "The run was not stopped.", problem);
    ask(`/v1/jobs/${id}/cancel`, { method: "POST" }).catch(explain);
  });
}

// A part with `data-refresh` is fetched again after so many seconds.
function keepFresh() {
  const part = document.querySelector("[data-refresh]");
  if (!part) return;
  setTimeout(async () => {
    const page = await ask(location.href).then((response) => response.text(), () => "");
    const fresh = new DOMParser().parseFromString(page, "text/html").getElementById(part.id);
    // Whoever is going through it by keyboard keeps their place.
    if (fresh && !part.contains(document.activeElement)) part.replaceWith(fresh);
    localiseTimes();
    keepFresh();
  }, 1000 * part.dataset.refresh);
}

localiseTimes();
openOutcome();
document.querySelectorAll("#progress[data-job]").forEach(follow);
keepFresh();
