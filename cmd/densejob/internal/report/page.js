// The page is complete without this script, which adds search, filters, sorting and copying.
"use strict";
document.documentElement.classList.add("scripted");
const search = document.getElementById("search");
const filter = document.getElementById("filter");

function narrow() {
  const sought = search.value.trim().toLowerCase();
  const fits = (item) => item.dataset.words.toLowerCase().includes(sought);
  let shown = 0;
  for (const section of document.querySelectorAll("section.community")) {
    section.hidden = !(fits(section) && (filter.value === "" || section.dataset.has.split(" ").includes(filter.value)));
    document.getElementById("row-" + section.id).hidden = section.hidden;
    shown += section.hidden ? 0 : 1;
  }
  for (const suspect of document.querySelectorAll(".suspect-entry")) {
    suspect.hidden = !fits(suspect);
  }
  document.getElementById("shown").textContent = `Communities shown: ${shown}`;
}

function sortBy(heading) {
  const table = heading.closest("table");
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  table.querySelectorAll("th").forEach((other) => other.removeAttribute("aria-sort"));
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const number = (row) => parseFloat(text(row).replaceAll(",", ""));
  const compare = (a, b) => number(a) - number(b) || text(a).localeCompare(text(b));
  const rows = [...table.tBodies[0].rows].sort(ascending ? compare : (a, b) => compare(b, a));
  table.tBodies[0].append(...rows);
}

async function copyKeys(button) {
  const members = button.closest("section").querySelectorAll("[data-key]");
  await navigator.clipboard.writeText([...members].map((member) => member.dataset.key).join("\n"));
  button.textContent = "Copied";
}

search.addEventListener("input", narrow);
filter.addEventListener("change", narrow);
for (const heading of document.querySelectorAll("table.list th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  button.addEventListener("click", () => sortBy(heading));
  heading.append(button);
}
for (const button of document.querySelectorAll("button.copy")) {
  button.addEventListener("click", () => copyKeys(button));
}
// A link must lead somewhere, even if the search has hidden its target.
window.addEventListener("hashchange", () => {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.hidden) {
    search.value = filter.value = "";
    narrow();
    target.scrollIntoView();
  }
});
