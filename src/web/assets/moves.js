// Lets a planner drag a step in a shop's chart, or move it with the keyboard, and shows what that would cost.

import { ask } from "./problems.js";

// A shorter way is a click.
const LEAST_DRAG_PIXELS = 5;
// Without dates, a key moves a step by this share of the chart.
const NUDGE_SHARE = 0.02;
// Keys that follow each other so closely lead to one question.
const KEY_PAUSE_MS = 150;

class Mover {
  // The step that is being moved, with its lane and its start.
  move = null;
  latest = 0;

  constructor(panel) {
    this.panel = panel;
    this.form = panel.querySelector("form");
    this.view = panel.closest(".board").querySelector(".gantt");
    this.sheet = this.view.querySelector(".sheet");
    this.lanes = [...this.view.querySelectorAll(".lanes > .lane")];
    this.ghost = this.view.querySelector(".ghost rect");
    this.view.addEventListener("pointerdown", (event) => this.grab(event));
    this.view.addEventListener("keydown", (event) => this.press(event), { capture: true });
    this.form.addEventListener("reset", () => this.undo());
    panel.closest(".board").querySelector(".fold").addEventListener("change", () => this.form.reset());
  }

  timeAt(place) {
    const { from, to } = this.sheet.dataset;
    return Number(from) + (this.sheet.plainAt(place) / 100) * (to - from);
  }

  placeOf(time) {
    const { from, to } = this.sheet.dataset;
    return this.sheet.shownAt((100 * (time - from)) / (to - from));
  }

  begin(operation) {
    const bars = [...operation.querySelectorAll("rect")];
    const width = bars.reduce((sum, bar) => sum + parseFloat(bar.getAttribute("width")), 0);
    const time = this.timeAt(parseFloat(bars[0].getAttribute("x")));
    this.move = { operation, lane: this.lanes.indexOf(operation.parentElement), time, width };
  }

  draw() {
    const height = Number(this.sheet.dataset.laneHeight);
    const box = { x: `${this.placeOf(this.move.time)}%`, width: `${this.move.width}%`, y: this.move.lane * height + 3, height: height - 6 };
    for (const [name, value] of Object.entries(box)) this.ghost.setAttribute(name, value);
  }

  // A finger scrolls the chart, unless it takes the step that is held.
  grab(down) {
    const operation = down.target.closest(".lane > [data-step]");
    if (!operation || down.button !== 0 || (down.pointerType === "touch" && operation !== this.held())) return;
    const drag = new AbortController();
    let start = null;
    const follow = (event) => {
      if (start === null && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < LEAST_DRAG_PIXELS) return;
      if (start === null) {
        this.begin(operation);
        start = this.placeOf(this.move.time);
      }
      const plot = this.view.querySelector(".lanes").getBoundingClientRect();
      this.move.time = this.timeAt(Math.min(Math.max(start + (100 * (event.clientX - down.clientX)) / plot.width, 0), 100));
      this.toLane(Math.floor((event.clientY - plot.top) / this.sheet.dataset.laneHeight));
    };
    const drop = (event) => {
      drag.abort();
      if (start !== null && event.type === "pointerup") this.try();
    };
    addEventListener("pointermove", follow, { signal: drag.signal });
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, drop, { signal: drag.signal });
  }

  toLane(lane) {
    this.move.lane = Math.min(Math.max(lane, 0), this.lanes.length - 1);
    this.draw();
  }

  held() {
    return this.view.querySelector(".lane > .held");
  }

  press(event) {
    if (this.move && event.key === "Escape") return this.form.reset();
    if (this.move && event.key === "Enter") return this.form.querySelector("button:not([hidden]).primary")?.click();
    const [across, down] = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key] ?? [];
    const operation = this.held() ?? this.move?.operation;
    if (!event.shiftKey || across === undefined || !operation) return;
    event.preventDefault();
    if (this.move?.operation !== operation) this.begin(operation);
    this.move.time += across * (this.panel.dataset.nudge ?? NUDGE_SHARE * (this.sheet.dataset.to - this.sheet.dataset.from));
    this.toLane(this.move.lane + down);
    this.latest += 1;
    this.form.querySelector("button").hidden = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.try(), KEY_PAUSE_MS);
  }

  async try() {
    const turn = ++this.latest;
    const { order, step } = this.move.operation.dataset;
    const machine = this.lanes[this.move.lane].dataset.machine;
    const [sentence, pin] = [this.form.querySelector("p"), this.form.querySelector("button")];
    [this.form.hidden, pin.hidden, sentence.textContent] = [false, true, "Working out what that costs…"];
    const body = JSON.stringify({ order, step, machine, time: this.move.time });
    const answer = ask(this.panel.dataset.path, { method: "POST", body }).then((response) => response.json());
    const { text, time = null } = await answer.catch((problem) => ({ text: problem.detail }));
    if (turn !== this.latest) return;
    sentence.textContent = text;
    this.form.scrollIntoView({ block: "nearest" });
    if (time === null) return;
    const fields = { step: JSON.stringify([order, step]), machine: machine ?? "", time };
    for (const [name, value] of Object.entries(fields)) this.form.elements[name].value = value;
    [pin.hidden, this.move.time] = [false, time];
    this.draw();
  }

  undo() {
    clearTimeout(this.timer);
    this.latest += 1;
    [this.move, this.form.hidden] = [null, true];
    this.ghost.removeAttribute("width");
  }
}

document.querySelectorAll("#move").forEach((panel) => new Mover(panel));
