
// Searches, filters and sorts the table of orders.

function narrowOrders(card) {
  const words = card.querySelector("input").value.toLowerCase().split(/\s+/);
  const risks = card.querySelector("select")?.value;
  const rows = [...card.querySelector("tbody").rows];
  for (const row of rows) {
    const names = [...row.querySelectorAll("th, td:not([class])")].map((cell) => cell.textContent.toLowerCase()).join(" ");
    row.hidden = !words.every((word) => names.includes(word)) || Boolean(risks && !risks.includes(row.dataset.risk));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  card.querySelector("[role=status]").textContent = shown < rows.length ? `${shown} of ${rows.length}` : "";
}

// An empty cell sorts as the greatest.
function sortOrders(header) {
  const [body, column] = [header.closest("table").tBodies[0], header.cellIndex];
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  const names = new Intl.Collator(undefined, { numeric: true });
  const number = (cell) => Number(cell.dataset.value ?? Number.MAX_VALUE);
  const compare = header.matches(".number") ? (a, b) => number(a) - number(b) : (a, b) => names.compare(a.textContent, b.textContent);
  body.append(...[...body.rows].sort((a, b) => sign * compare(a.cells[column], b.cells[column])));
  for (const other of header.parentElement.cells) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
}

for (const card of document.querySelectorAll(".orders")) {
  for (const type of ["input", "change"]) card.addEventListener(type, () => narrowOrders(card));
  for (const button of card.querySelectorAll("thead button")) {
    button.addEventListener("click", () => sortOrders(button.parentElement));
  }
}
