"use strict";

// Search

const search = document.getElementById("search");
const groups = [...document.querySelectorAll(".group")];
const items = [...groups, ...document.querySelectorAll("#others tbody tr, .rest tbody tr")];
const texts = items.map((item) => item.textContent.toLowerCase());

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  items.forEach((item, at) => (item.hidden = !words.every((word) => texts[at].includes(word))));
  for (const rest of document.querySelectorAll(".rest")) {
    rest.open = words.length > 0 && rest.querySelector("tbody tr:not([hidden])") !== null;
  }

  const shown = groups.filter((group) => !group.hidden).length;
  const others = document.getElementById("others");
  if (others && shown === 0) others.open = true;
  document.getElementById("count").textContent =
    groups.length === 0
      ? "Nothing is contested"
      : `${shown} of ${groups.length} groups, the closest call first`;
}

search.closest("label").hidden = false;
search.addEventListener("input", filter);
search.form.addEventListener("submit", (event) => event.preventDefault());
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
filter();

// A curator's decisions

const curation = JSON.parse(document.getElementById("curation").textContent);
const download = document.getElementById("download");
// "keep" or "drop", by the place of a mapping among `curation.rows`.
const choices = new Map(curation.earlier);
let hasUnsavedChoices = false;

const mappingsOf = (row) => row.dataset.mappings.split(" ").map(Number);

function showChoice(row) {
  for (const button of row.querySelectorAll("button")) {
    const isChosen = mappingsOf(row).every((place) => choices.get(place) === button.value);
    button.setAttribute("aria-pressed", isChosen);
  }
}

function showCount() {
  const noun = choices.size === 1 ? "decision" : "decisions";
  download.textContent = `Download ${choices.size} ${noun}`;
  download.disabled = choices.size === 0 && curation.earlier.length === 0;
}

// A second press takes the choice back.
function choose(button) {
  const row = button.closest("tr");
  const wasChosen = button.getAttribute("aria-pressed") === "true";
  for (const place of mappingsOf(row)) {
    if (wasChosen) choices.delete(place);
    else choices.set(place, button.value);
  }
  hasUnsavedChoices = true;
  showChoice(row);
  showCount();
}

function save() {
  const line = ([place, choice]) => `${curation.rows[place]}${choice === "drop" ? "Not" : ""}\n`;
  const lines = [...choices].sort(([a], [b]) => a - b).map(line);
  const file = new Blob([curation.head, ...lines], { type: "text/tab-separated-values" });

  const link = document.createElement("a");
  link.href = URL.createObjectURL(file);
  link.download = "decisions.sssom.tsv";
  link.click();
  hasUnsavedChoices = false;
}

function addButtons(table) {
  const [title, buttons] = document.getElementById("choice").content.children;
  table.tHead.rows[0].append(title.cloneNode(true));
  for (const row of table.tBodies[0].rows) {
    row.append(row.dataset.mappings ? buttons.cloneNode(true) : document.createElement("td"));
    showChoice(row);
  }
}

if (document.querySelector("[data-mappings]")) {
  document.querySelectorAll("main table").forEach(addButtons);
  document.getElementById("decisions").hidden = false;
  showCount();
}
download.addEventListener("click", save);
document.addEventListener("click", (event) => {
  if (event.target.matches(".choice button")) choose(event.target);
});
window.addEventListener("beforeunload", (event) => {
  if (hasUnsavedChoices) event.preventDefault();
});
