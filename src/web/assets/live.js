// Keeps a running job and the list of jobs up to date, and shows times in the browser's zone.

import { ask, showProblem } from "./problems.js";

const LIST_REFRESH_MS = 2000;

function localiseTimes() {
  for (const time of document.querySelectorAll("time")) {
    time.textContent = new Date(time.dateTime).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  }
}

// The form that started the job asks, with `#open`, to go on to its result.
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
    const explain = (problem) => showProblem(answer, "The job was not stopped.", problem);
    ask(`/v1/jobs/${id}/cancel`, { method: "POST" }).catch(explain);
  });
}

async function refreshList() {
  const list = document.querySelector("#jobs[data-refresh]");
  if (!list) return;
  const page = await ask(location.href).then((response) => response.text(), () => "");
  const fresh = new DOMParser().parseFromString(page, "text/html").querySelector("#jobs");
  // Whoever is going through the list by keyboard keeps their place.
  if (fresh && !list.contains(document.activeElement)) list.replaceWith(fresh);
  localiseTimes();
  setTimeout(refreshList, LIST_REFRESH_MS);
}

localiseTimes();
openOutcome();
document.querySelectorAll("#progress[data-job]").forEach(follow);
setTimeout(refreshList, LIST_REFRESH_MS);
