// Shows only the elements in whose own line or changes each word of the search stands.

const finder = document.getElementById("finder");
const input = finder.querySelector("input");
const textOf = (node) => node.textContent.toLowerCase();
const cards = [...document.querySelectorAll(".card")].map((card) => ({
  card,
  fold: card.querySelector("details"),
  changes: [...card.querySelectorAll('th[scope="row"], td')].map(textOf).join(" "),
  rows: [...card.querySelectorAll("li")].map((row) => [row, textOf(row)]),
}));
const total = cards.reduce((sum, { rows }) => sum + rows.length, 0);

function search() {
  const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0;
  for (const { card, fold, changes, rows } of cards) {
    const open = words.filter((word) => !changes.includes(word));
    const before = shown;
    for (const [row, text] of rows) {
      row.hidden = !open.every((word) => text.includes(word));
      if (!row.hidden) shown += 1;
    }
    card.hidden = shown === before;
    if (fold) fold.open = open.length > 0;
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector(".card:not([hidden])");
  }
  const count = (number) => number.toLocaleString("en");
  finder.querySelector("span").textContent = words.length ? `${count(shown)} of ${count(total)}` : "";
}

finder.hidden = total === 0;
input.addEventListener("input", search);
for (const button of document.querySelectorAll("#overview button")) {
  button.addEventListener("click", () => {
    input.value = input.value === button.value ? "" : button.value;
    search();
  });
}
