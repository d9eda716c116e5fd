import { join } from "node:path";
import { expect, openFiles, root, settled, test, visit } from "./support.ts";

const given = (name) => join(root, "tests/cases/readings", name);
const overall = (page) => page.getByLabel("Overall verdict");
const firstReadings = (page) => page.getByLabel("The first readings").getByRole("row");

test.beforeEach(async ({ page, site }) => {
  await visit(page, site);
  await openFiles(page, given("wall.toml"));
});

async function placeAlongTheWall(page, kind) {
  await page.getByLabel("Positions are").selectOption(kind);
  for (const [end, z] of Object.entries({ From: "0", To: "40" }))
    for (const [axis, value] of Object.entries({ x: "0", y: "0", z }))
      await page.getByRole("dialog").getByLabel(`${end} ${axis}`, { exact: true }).fill(value);
  await page.getByLabel("Serial number").focus();
  await settled(page);
}

async function use(page, count) {
  await page.getByRole("button", { name: `Use ${count} readings` }).click();
  await settled(page);
}

test("a file's questions are asked together, with the likely answers chosen", async ({ page }) => {
  const rows = ["0,70.5,18.5,9.5,n/a", "20000,35.95,20,37,4.5", "40000,1.4,21.5,64.5,9"];
  await openFiles(page, { name: "scan.csv", text: ["Distance,Fe,Cr,Ni,Mo", ...rows].join("\n") });
  const questions = page.getByLabel("Questions on the file");
  await expect(questions.getByRole("group")).toHaveCount(3);
  for (const likely of ["By weight", "None was found", "µm"]) await expect(questions.getByLabel(likely)).toBeChecked();
  await placeAlongTheWall(page, "line");
  await expect(firstReadings(page).nth(1)).toContainText("IN625 50");
  await questions.getByLabel("By atoms").check();
  await expect(firstReadings(page).nth(1)).not.toContainText("IN625 50");
  await questions.getByLabel("By weight").check();
  await use(page, 3);
  await expect(overall(page)).toContainText("pass");
});

test("files of one spot each are placed as one series", async ({ page }) => {
  await openFiles(page, ...[1, 2, 3].map((number) => given(`one-file-per-spot-${number}.csv`)));
  await expect(page.getByLabel("Place these 3 files")).toBeChecked();
  await placeAlongTheWall(page, "even");
  await use(page, 3);
  await expect(overall(page)).toContainText("2 of 3 readings fail");
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect(page.getByRole("table", { name: "Readings", exact: true })).toContainText("0, 0, 40");
});

test("the header and the readings of a file that is not recognised are marked by hand", async ({ page }) => {
  const text = "Gerät;7;Labor;3\nkV;20;nA;4\nKanal 1;Kanal 2\n9;9\n70,5;9,5\n1,4;64,5\n9;9";
  await openFiles(page, { name: "kanal.csv", text });
  await expect(page.getByLabel("The file’s cells")).toContainText("Kanal 2");
  for (const mark of ["Header: line 3", "First reading: line 5", "Last reading: line 6"])
    await page.getByLabel(mark).check();
  await settled(page);
  await page.getByLabel("Meaning of column 1").selectOption("Fe wt");
  await page.getByLabel("Meaning of column 2").selectOption("Ni wt");
  await placeAlongTheWall(page, "even");
  await use(page, 2);
  await expect(overall(page)).toContainText("pass");
});

test("xls and ods workbooks are read", async ({ page }) => {
  await openFiles(page, given("old-workbook.xls"), given("open-document.ods"));
  await placeAlongTheWall(page, "line");
  await use(page, 5);
  await expect(page.getByRole("dialog")).toContainText("open-document.ods");
  await expect(firstReadings(page).nth(2)).toContainText("IN625 50");
});
