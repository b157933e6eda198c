// The worksheet and the class page in headless Chromium. Needs `cargo build` first.
import assert from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";

const binary = resolve(process.env.CARGO_TARGET_DIR ?? "../../target", "debug/parsedrill");
const folder = mkdtempSync(join(tmpdir(), "parsedrill-"));
const run = (line) => execFileSync(binary, line.split(" "), { cwd: folder });
const browser = await chromium.launch({ executablePath: execSync("command -v chromium").toString().trim() });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

async function open(path, options = {}) {
  const page = await (await browser.newContext({ offline: true, ...options })).newPage();
  page.on("pageerror", assert.fail);
  await page.goto(`file://${join(folder, path)}`);
  return page;
}

async function save(page, path) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save answers").click()]);
  await download.saveAs(join(folder, path, download.suggestedFilename()));
  return readFileSync(join(folder, path, download.suggestedFilename()), "utf8");
}

/** Types rows with the keyboard alone, from the table's first cell. */
async function typeRows(page, question, rows) {
  await page.locator(`[data-question="${question}"] input`).first().focus();
  for (const row of rows) {
    for (const cell of row) {
      await page.keyboard.type(cell);
      await page.keyboard.press("ArrowRight");
    }
    await page.keyboard.press("Enter");
    for (const _ of row) await page.keyboard.press("ArrowLeft");
  }
}

test("a worksheet that is filled in, kept, saved and loaded earns full marks", async () => {
  writeFileSync(join(folder, "roster.csv"), "id,name\ns01,Zoë <b>\ns02,Bo\n");
  const problem = "  - grammar: \"S -> '|' S | ε\"\n    tasks: [first, ll1-table, slr1-table, {task: ll1-trace, input: \"| | |\"}]\n";
  writeFileSync(join(folder, "week.yaml"), `roster: roster.csv\nproblems:\n${problem}`);
  run("sheet week.yaml --out sheets");
  const page = await open("sheets/s01.html");

  await page.getByLabel("Answer to 1a").fill("FIRST(S) = '|', ");
  await page.getByRole("button", { name: "ε" }).click();
  await typeRows(page, "1b", [["S -> | S", "2"]]);
  await typeRows(page, "1c", [["0", "s1", "r2", "2"], ["1", "s1", "r2", "3"], ["2", "", "acc", ""], ["3", "", "r1", ""]]);
  const rounds = ["| | | $", "| | $", "| $"].flatMap((input) => [["$ S", input, "1"], ["$ S |", input, "match"]]);
  await typeRows(page, "1d", [...rounds, ["$ S", "$", "2"], ["$", "$", "accept"]]);

  await page.reload();
  const saved = await save(page, "in");
  run("grade week.yaml in --out out");
  const [student] = JSON.parse(readFileSync(join(folder, "out/results.json"))).students;
  assert.deepEqual([student.status, student.total], ["graded", student.max], saved);

  const elsewhere = await open("sheets/s01.html");
  await elsewhere.locator("#file").setInputFiles(join(folder, "in/s01.md"));
  await elsewhere.getByText("Loaded.").waitFor();
  assert.equal(await save(elsewhere, "again"), saved);

  const someoneElse = await open("sheets/s02.html");
  await someoneElse.locator("#file").setInputFiles(join(folder, "in/s01.md"));
  await someoneElse.getByText("not your answer file").waitFor();
});

test("the class page sorts, filters and links, and pages fit a phone", async () => {
  run("init course");
  run("grade course/week03.yaml course/submissions/week03 --out grades");
  run("sheet course/week03.yaml --out handouts");
  run("key course/week03.yaml --student s01 --out key");
  const page = await open("grades/index.html");
  const ids = () => page.locator(".sortable tbody th").allTextContents();
  await page.getByRole("button", { name: "total" }).click();
  assert.equal((await ids())[0], "s11");
  await page.getByLabel("Filter the students").fill("örnek");
  assert.deepEqual(await ids(), ["s05"]);
  await page.locator(".sortable").getByRole("link").click();
  await page.getByText("What to learn from this").waitFor();

  for (const path of ["grades/index.html", "grades/reports/s05.html", "handouts/s01.html", "key/s01.html"]) {
    const phone = await open(path, { viewport: { width: 360, height: 700 } });
    assert.equal(await phone.evaluate(() => document.documentElement.scrollWidth), 360, path);
  }
});
