// A click on a heading sorts the chip's table by that column, and another reverses it. Empty cells go last.
const body = document.querySelector("#chip tbody");
const headings = [...document.querySelectorAll("#chip th")];
const numberIn = (text) => parseFloat(text.replace("−", "-").replace(/^[|<>]/, ""));

function compare(a, b) {
  const difference = numberIn(a) - numberIn(b);
  return Number.isNaN(difference) ? a.localeCompare(b, "en", { numeric: true }) : difference;
}

headings.forEach((heading, column) => heading.addEventListener("click", () => {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  headings.forEach((other) => { other.ariaSort = null; });
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const text = (row) => row.cells[column].textContent;
  body.append(...[...body.rows].sort((a, b) => !text(a) - !text(b) || sign * compare(text(a), text(b))));
}));
