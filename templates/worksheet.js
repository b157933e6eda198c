// The sheet as a form: keyboard movement, a draft in the browser, and the answer file.

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Box */

const fields = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".field"))];
const student = /** @type {HTMLInputElement} */ (document.getElementById("student"));
const picker = /** @type {HTMLInputElement} */ (document.getElementById("file"));
const notice = /** @type {HTMLElement} */ (document.querySelector("[role=status]"));
// A reissued sheet has other grammars, and must not show the old draft.
const grammars = [...document.querySelectorAll(".grammar")].map((table) => table.textContent);
const draftKey = ["parsedrill", document.title, ...grammars].join("\n");
/** @type {Box | null} */
let lastBox = null;

/** @param {HTMLTableSectionElement} body */
function addRow(body) {
  const row = /** @type {HTMLTableRowElement} */ (body.rows[0].cloneNode(true));
  for (const input of row.querySelectorAll("input")) {
    input.value = "";
    input.ariaLabel = (input.ariaLabel ?? "").replace(/^\d+/, String(body.rows.length + 1));
  }
  body.append(row);
}

/** @param {HTMLTableRowElement} row @returns {string} */
function rowText(row) {
  const cells = [...row.cells].map((cell) => (cell.querySelector("input")?.value ?? cell.textContent ?? "").trim());
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

/** @param {HTMLElement} field @returns {string} */
function answerText(field) {
  const table = field.querySelector("table");
  if (!table) return field.querySelector("textarea")?.value.trimEnd() ?? "";
  const [header, ...rows] = [...table.rows].map(rowText);
  const rule = "|---".repeat(table.rows[0].cells.length) + "|";
  return [header, rule, ...rows.filter((row) => /[^| ]/.test(row))].join("\n");
}

/** @returns {string} */
function fileText() {
  const answers = fields.map((field) => `\n## ${field.dataset.question}\n${answerText(field)}\n`);
  return `student: ${student.value.trim()}\n${answers.join("")}`;
}

/** @param {HTMLElement} field @param {string} answer */
function fill(field, answer) {
  const [area, body] = [field.querySelector("textarea"), field.querySelector("tbody")];
  if (area) area.value = answer.replace(/<!--.*?-->\n?/gs, "").replace(/^\n+|\n+$/g, "");
  if (!body) return;
  body.querySelectorAll("input").forEach((input) => (input.value = ""));
  const lines = answer.split("\n").filter((line) => line.startsWith("|")).slice(2);
  for (const [number, line] of lines.entries()) {
    const cells = line.trim().split(/(?<!\\)\|/).slice(1, -1).map((cell) => cell.trim().replaceAll("\\|", "|"));
    if (!body.querySelector("th") && number >= body.rows.length) addRow(body);
    const labelled = [...body.rows].find((row) => row.querySelector("th")?.textContent?.trim() === cells[0]);
    for (const [column, cell] of [...((labelled ?? body.rows[number])?.cells ?? [])].entries()) {
      const input = cell.querySelector("input");
      if (input) input.value = (cells[column] ?? "").replaceAll("<br>", " / ");
    }
  }
}

/** Fills in the form, unless the text is no answer file or someone else's.
 * @param {string} text @returns {boolean} */
function load(text) {
  const [head, ...parts] = text.replaceAll("\r", "").split(/^## (\d+[a-z])\b.*\n?/m);
  const owner = /student: *(.*)/.exec(head)?.[1].trim() ?? "";
  if (parts.length === 0 || (student.defaultValue && owner && owner !== student.defaultValue)) return false;
  student.value = student.defaultValue || owner;
  for (let at = 0; at < parts.length; at += 2) {
    const field = fields.find((field) => field.dataset.question === parts[at]);
    if (field) fill(field, parts[at + 1]);
  }
  return true;
}

/** Some browsers give a local file no storage; the form works without it.
 * @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(localStorage);
  } catch (error) {
    console.warn("No draft is kept:", error);
  }
}

function keepDraft() {
  withStorage((storage) => storage.setItem(draftKey, fileText()));
}

function save() {
  student.required = true;
  if (!student.reportValidity()) return;
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([fileText()], { type: "text/markdown" }));
  link.download = `${student.value.trim()}.md`;
  link.click();
}

/** Arrow keys and Enter move between cells; sideways only from the edge of the text.
 * @param {KeyboardEvent} event */
function move(event) {
  const input = event.target;
  if (!(input instanceof HTMLInputElement)) return;
  const [cell, row, body] = [input.closest("td"), input.closest("tr"), input.closest("tbody")];
  if (!cell || !row || !body) return;
  const down = Number(event.key === "ArrowDown" || event.key === "Enter") - Number(event.key === "ArrowUp");
  const [atStart, atEnd] = [input.selectionEnd === 0, input.selectionStart === input.value.length];
  const right = Number(event.key === "ArrowRight" && atEnd) - Number(event.key === "ArrowLeft" && atStart);
  if (!down && !right) return;
  if (row.sectionRowIndex + down === body.rows.length && !body.querySelector("th")) addRow(body);
  body.rows[row.sectionRowIndex + down]?.cells[cell.cellIndex + right]?.querySelector("input")?.focus();
  event.preventDefault();
}

/** @param {HTMLButtonElement} button */
function press(button) {
  const { sign, do: action } = button.dataset;
  const body = button.closest(".field")?.querySelector("tbody");
  if (sign && lastBox) {
    lastBox.setRangeText(sign, lastBox.selectionStart ?? 0, lastBox.selectionEnd ?? 0, "end");
    lastBox.focus();
    keepDraft();
  }
  if (body) addRow(body);
  if (action === "save") save();
  if (action === "load") picker.click();
}

for (const button of document.querySelectorAll("button")) button.addEventListener("click", () => press(button));
for (const field of fields) {
  field.addEventListener("keydown", move);
  field.addEventListener("focusin", ({ target }) => {
    if (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) lastBox = target;
  });
}
document.addEventListener("input", keepDraft);
picker.addEventListener("change", async () => {
  const isLoaded = load((await picker.files?.[0]?.text()) ?? "");
  notice.textContent = (isLoaded ? notice.dataset.loaded : notice.dataset.foreign) ?? "";
  picker.value = "";
  keepDraft();
});
withStorage((storage) => load(storage.getItem(draftKey) ?? ""));
