"use strict";

const search = document.getElementById("search");
const groups = [...document.querySelectorAll(".group")];
const items = [...groups, ...document.querySelectorAll("#others tbody tr")];
const texts = items.map((item) => item.textContent.toLowerCase());

function filter() {
  const words = search.value.toLowerCase().split(/\s+/);
  items.forEach((item, at) => (item.hidden = !words.every((word) => texts[at].includes(word))));
  const shown = groups.filter((group) => !group.hidden).length;
  const others = document.getElementById("others");
  if (others && shown === 0) others.open = true;
  document.getElementById("count").textContent =
    groups.length === 0 ? "Nothing is contested" : `${shown} of ${groups.length} groups, the closest call first`;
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
