// Sorts and filters the table of students. Only so many rows are laid out, whatever the class size.

const PAGE = 500;
const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });

/** Figures by value, and before words.
 * @param {string} a @param {string} b @returns {number} */
function compare(a, b) {
  const [x, y] = [a, b].map((text) => (text.trim() === "" ? NaN : Number(text)));
  if (Number.isNaN(x) && Number.isNaN(y)) return collator.compare(a, b);
  return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || x - y;
}

/** @param {HTMLTableElement} table */
function enliven(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows].map((row) => ({ row, cells: [...row.cells].map((cell) => cell.textContent?.trim() ?? "") }));
  const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter", ariaLabel: "Filter the students" });
  const more = document.createElement("button");
  let shown = PAGE;

  function show() {
    const wanted = filter.value.toLowerCase();
    const fitting = rows.filter(({ cells }) => cells.join(" ").toLowerCase().includes(wanted));
    body.replaceChildren(...fitting.slice(0, shown).map(({ row }) => Object.assign(row, { hidden: false })));
    more.hidden = fitting.length <= shown;
    more.textContent = `Show more (${fitting.length - shown} left)`;
  }

  const titles = [...table.rows[0].cells];
  for (const [column, title] of titles.entries()) {
    const button = Object.assign(document.createElement("button"), { textContent: title.textContent?.trim() });
    title.replaceChildren(button);
    button.addEventListener("click", () => {
      const direction = title.ariaSort === "ascending" ? -1 : 1;
      titles.forEach((other) => (other.ariaSort = null));
      title.ariaSort = direction > 0 ? "ascending" : "descending";
      rows.sort((a, b) => direction * compare(a.cells[column], b.cells[column]));
      show();
    });
  }
  filter.addEventListener("input", show);
  more.addEventListener("click", () => {
    shown += PAGE;
    show();
  });
  table.parentElement?.before(filter);
  table.parentElement?.after(more);
  show();
}

/** @type {NodeListOf<HTMLTableElement>} */ (document.querySelectorAll("table.sortable")).forEach(enliven);
