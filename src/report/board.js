// Zooms a Gantt chart, switches its durations, and follows a job through it.

const SVG = "http://www.w3.org/2000/svg";

function shape(name, attributes) {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  return element;
}

// In percent of the chart's width, and pixels from its top.
function extent(operation) {
  const bars = operation.querySelectorAll("rect");
  const read = (bar, name) => parseFloat(bar.getAttribute(name));
  const [first, last] = [bars[0], bars[bars.length - 1]];
  const y = read(first, "y") + read(first, "height") / 2;
  return { start: read(first, "x"), end: read(last, "x") + read(last, "width"), y };
}

// Each entry loads the page again, and the chart is to look as before. A file may have no storage to keep that in.
function keepChoice(control, property, apply) {
  if (!control) return;
  const [key, storage] = [`steadyshop chart ${property}`, location.protocol === "file:" ? null : sessionStorage];
  const usual = control[property];
  control[property] = JSON.parse(storage?.getItem(key) ?? "null") ?? usual;
  if (control.selectedIndex < 0) control[property] = usual;
  apply(control[property]);
  control.addEventListener("change", () => {
    storage?.setItem(key, JSON.stringify(control[property]));
    apply(control[property]);
  });
}

class Board {
  zoom = 1;
  held = null;
  pointed = null;

  constructor(root) {
    this.root = root;
    this.view = root.querySelector(".gantt");
    this.readout = root.querySelector(".readout");
    this.hint = this.readout.textContent;
    this.sheets = new Map([["mean", this.sheet]]);
    const target = (event) => event.target.closest(".operation");
    this.view.addEventListener("pointerover", (event) => this.show(this.held ?? target(event)));
    this.view.addEventListener("pointerleave", () => this.show(this.held));
    this.view.addEventListener("click", (event) => this.hold(target(event) === this.held ? null : target(event)));
    this.view.addEventListener("keydown", (event) => this.press(event));
    this.view.addEventListener("wheel", (event) => this.turn(event), { passive: false });
    root.querySelector(".outlook")?.addEventListener("change", (event) => this.switchTo(event.target));
    root.querySelector(".fold").hidden = !this.sheet.dataset.closed;
    keepChoice(root.querySelector(".colours"), "value", (value) => (root.dataset.colours = value));
    keepChoice(root.querySelector(".fold input"), "checked", () => this.fold());
    for (const button of root.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.scale(Number(button.dataset.zoom)));
    }
  }

  get sheet() {
    return this.view.querySelector(".sheet");
  }

  fold() {
    const held = this.held;
    this.hold(null);
    foldSheet(this.sheet, this.root.querySelector(".fold input").checked);
    this.hold(held);
  }

  route(job) {
    const operations = this.view.querySelectorAll(`.lane > [data-job="${job}"]`);
    return [...operations].sort((a, b) => extent(a).start - extent(b).start);
  }

  // Copies over a veil, since dimming thousands of bars one by one is slow.
  show(operation) {
    if (operation === this.pointed) return;
    this.pointed = operation;
    this.readout.textContent = operation?.querySelector("title").textContent ?? this.hint;
    this.readout.classList.toggle("hint", !operation);
    const layer = this.view.querySelector(".followed");
    if (!operation) return layer.replaceChildren();
    const route = this.route(operation.dataset.job);
    const moves = route.slice(1).map((next, index) => {
      const [from, to] = [extent(route[index]), extent(next)];
      return shape("line", { class: "move", x1: `${from.end}%`, y1: from.y, x2: `${to.start}%`, y2: to.y });
    });
    const copies = route.map((step) => step.cloneNode(true));
    // A bar in the lane of a unit is not on the route, so it gets a copy of its own.
    if (!route.includes(operation)) copies.push(operation.cloneNode(true));
    copies.at(route.indexOf(operation)).classList.add("pointed");
    layer.replaceChildren(shape("rect", { class: "paper veil", width: "100%", height: "100%" }), ...moves, ...copies);
  }

  hold(operation) {
    this.held?.classList.remove("held");
    this.held = operation;
    operation?.classList.add("held");
    this.show(operation);
  }

  visit(operation) {
    if (!operation) return;
    this.hold(operation);
    operation.querySelector("rect").scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    const move = (next) => () => this.visit(this.held ? next(this.held) : this.view.querySelector(".operation"));
    const alongJob = (steps) => (held) => {
      const route = this.route(held.dataset.job);
      return route[route.indexOf(held) + steps] ?? this.inLaneBeside(held, steps);
    };
    const action = {
      ArrowLeft: move((held) => held.previousElementSibling),
      ArrowRight: move((held) => held.nextElementSibling),
      ArrowUp: move(alongJob(-1)),
      ArrowDown: move(alongJob(1)),
      Escape: () => this.hold(null),
      "+": () => this.scale(2),
      "=": () => this.scale(2),
      "-": () => this.scale(0.5),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  }

  // A job of one operation has no route to go along, so the keys cross the machines.
  inLaneBeside(operation, steps) {
    if (this.route(operation.dataset.job).length > 1) return null;
    const lanes = [...this.view.querySelectorAll(".lane:not(:empty)")];
    const others = [...(lanes[lanes.indexOf(operation.parentElement) + steps]?.children ?? [])];
    return others.find((other) => extent(other).end > extent(operation).start) ?? others.at(-1);
  }

  turn(event) {
    if (!event.ctrlKey) return;
    event.preventDefault();
    this.scale(event.deltaY < 0 ? 1.25 : 0.8, event.clientX);
  }

  // The time under `anchor`, or else in the middle, stays where it is.
  scale(factor, anchor) {
    const plot = () => this.view.querySelector(".plot").getBoundingClientRect();
    const [view, before] = [this.view.getBoundingClientRect(), plot()];
    anchor ??= view.left + view.width / 2;
    const deepest = Math.max(1, this.sheet.dataset.widest / this.view.clientWidth);
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), deepest);
    this.sheet.style.width = `${100 * this.zoom}%`;
    const after = plot();
    this.view.scrollLeft += after.left + ((anchor - before.left) / before.width) * after.width - anchor;
  }

  async load(key) {
    let template = this.root.querySelector(`template[data-outlook="${key}"]`);
    if (!template) {
      const response = await fetch(`${this.root.querySelector(".outlook").dataset.source}?scenario=${key}`);
      if (!response.ok) throw new Error((await response.json()).detail);
      template = document.createElement("template");
      template.innerHTML = await response.text();
    }
    return template.content.firstElementChild;
  }

  async switchTo(select) {
    const key = select.value;
    try {
      if (!this.sheets.has(key)) this.sheets.set(key, await this.load(key));
    } catch (error) {
      this.readout.textContent = `The chart could not be loaded. ${error.message}`;
      return;
    }
    if (select.value !== key) return;
    const [job, { scrollLeft, scrollTop }] = [this.held?.dataset.job, this.view];
    this.hold(null);
    this.view.replaceChildren(this.sheets.get(key));
    this.fold();
    this.scale(1);
    this.view.scrollTo(scrollLeft, scrollTop);
    if (job) this.hold(this.route(job)[0]);
  }
}

const boards = [...document.querySelectorAll(".board")].map((root) => new Board(root));

for (const button of document.querySelectorAll("[data-follow]")) {
  button.addEventListener("click", () => {
    boards[0].view.focus();
    boards[0].visit(boards[0].route(button.dataset.follow).at(-1));
  });
}
