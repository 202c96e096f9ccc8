// Folds away the time in which all machines are closed. All places in a chart are percentages of its width.

// What is left of a closed stretch, so that it can still be seen.
const SEAM_PERCENT = 0.25;
// A label needs this share of the distance that it had to its neighbour.
const LABEL_ROOM = 0.85;

// The line through the points `from` and `to`, at `place`.
function interpolate(from, to, place) {
  let [low, high] = [0, from.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (from[middle] <= place) low = middle;
    else high = middle;
  }
  return to[low] + ((place - from[low]) / (from[high] - from[low] || 1)) * (to[high] - to[low]);
}

// Gives the sheet `shownAt` and `plainAt`, which translate between its two kinds of places.
function foldSheet(sheet, isFolded) {
  const closed = isFolded ? JSON.parse(sheet.dataset.closed ?? "[]") : [];
  const plain = [0, ...closed.flat(), 100];
  const shown = [0];
  plain.slice(1).forEach((place, index) => {
    const length = place - plain[index];
    shown.push(shown[index] + (index % 2 ? Math.min(length, SEAM_PERCENT) : length));
  });
  const scaled = shown.map((place) => (100 * place) / shown.at(-1));
  sheet.shownAt = (place) => interpolate(plain, scaled, place);
  sheet.plainAt = (place) => interpolate(scaled, plain, place);
  if (Boolean(sheet.isFolded) === isFolded) return;
  sheet.isFolded = isFolded;
  for (const shape of sheet.querySelectorAll('.plot [x$="%"], .plot [x1$="%"]')) {
    const names = ["x", "x1", "x2", "width"].filter((name) => shape.getAttribute(name)?.endsWith("%"));
    shape.plain ??= Object.fromEntries(names.map((name) => [name, parseFloat(shape.getAttribute(name))]));
    for (const [name, place] of Object.entries(shape.plain)) {
      const from = name === "width" ? shape.plain.x : 0;
      shape.setAttribute(name, `${sheet.shownAt(from + place) - sheet.shownAt(from)}%`);
    }
  }
  sheet.querySelectorAll(".times > g").forEach((level) => hideCrowdedLabels([...level.querySelectorAll("text")], sheet));
}

function hideCrowdedLabels(labels, sheet) {
  const room = labels.length > 1 ? LABEL_ROOM * (labels[1].plain.x - labels[0].plain.x) : 0;
  let next = Infinity;
  for (const label of labels.reverse()) {
    const place = sheet.shownAt(label.plain.x);
    const isCrowded = sheet.isFolded && next - place < room;
    label.classList.toggle("crowded", isCrowded);
    if (!isCrowded) next = place;
  }
}

