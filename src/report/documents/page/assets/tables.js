"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function onActivate(target, action) {
  target.tabIndex = 0;
  target.addEventListener("click", action);
  target.addEventListener("keydown", (event) => event.key === "Enter" && action());
}

function sortBy(table, header) {
  const direction = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.tHead.rows[0].cells) other.ariaSort = null;
  header.ariaSort = direction > 0 ? "ascending" : "descending";
  const text = (row) => row.cells[header.cellIndex].textContent;
  const compare = header.classList.contains("n") ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  // Empty cells go last either way.
  const order = (a, b) => (text(a) === "") - (text(b) === "") || direction * compare(text(a), text(b));
  table.tBodies[0].append(...[...table.tBodies[0].rows].sort(order));
}

// Every word must be a whole cell if it is a number, and a part of a cell otherwise.
function filterBy(table, query, counter) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const rows = [...table.tBodies[0].rows];
  for (const row of rows) {
    const cells = [...row.cells].map((cell) => cell.textContent.toLowerCase());
    const has = (word) => cells.some((cell) => (/^\d+$/.test(word) ? cell === word : cell.includes(word)));
    row.hidden = !words.every(has);
  }
  counter.value = words.length ? `${rows.filter((row) => !row.hidden).length} of ${rows.length} rows` : "";
}

for (const table of document.querySelectorAll("table")) {
  for (const header of table.tHead.rows[0].cells) onActivate(header, () => sortBy(table, header));
  if (table.tBodies[0].rows.length > 8) {
    const box = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the rows" });
    const counter = element("output");
    box.addEventListener("input", () => filterBy(table, box.value, counter));
    table.caption.append(box, counter);
  }
}

// A link to a folded chapter unfolds it, and print unfolds all.
const chapters = [...document.querySelectorAll("details")];
function unfold(address) {
  const chapter = chapters.find((own) => `#${own.id}` === address);
  if (chapter) chapter.open = true;
}
for (const link of document.links) link.addEventListener("click", () => unfold(link.hash));
unfold(location.hash);
addEventListener("beforeprint", () => {
  const folded = chapters.filter((chapter) => !chapter.open);
  for (const chapter of folded) chapter.open = true;
  addEventListener("afterprint", () => folded.forEach((chapter) => (chapter.open = false)), { once: true });
});
