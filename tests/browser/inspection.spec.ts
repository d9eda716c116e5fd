import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, openFiles, press, root, saved, settled, sharedLink, test, visit } from "./support.ts";

const sample = (name) => join(root, "tests/readings", name);
const EXPECTED = readFileSync(sample("EXPECTED.tsv"), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));
const overall = (page) => page.getByLabel("Overall verdict");
const listed = (page) => page.getByRole("table", { name: "Readings", exact: true }).locator("tbody");

async function use(page) {
  await page.getByRole("button", { name: /^Use [\d,]+ reading/ }).click();
  await settled(page);
}

test("each instrument's file gives the expected fractions and verdicts", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  for (const name of ["fractions.csv", "percent-semicolons.csv", "epma-atomic.csv", "xrf-ppm.csv", "eds-line.txt"]) {
    await openFiles(page, sample(name));
    if (name === "eds-line.txt") {
      await expect(page.getByLabel("How the file is read")).toContainText("place their line");
      await page.getByLabel("Positions are").selectOption("line");
    }
    await use(page);
    await expect(overall(page)).toContainText("1 of 10 readings fails");
    await press(page, "Worst first");
    await expect(listed(page).first()).toContainText("above its upper limit");
    await press(page, "In order");
    await settled(page);
    const rows = await listed(page).allInnerTexts();
    expect(rows).toHaveLength(10);
    for (const [index, [z, fraction, verdict]] of EXPECTED.entries()) {
      expect(rows[index]).toMatch(new RegExp(`^\\s*10, [05], ${z}\\b[^]*${verdict}`));
      expect(Math.abs(/IN625 ([\d.]+) %/.exec(rows[index])[1] / 100 - fraction)).toBeLessThan(0.005);
    }
    await press(page, `Remove ${name}`);
  }
});

test("an inspector goes from a link to a report", async ({ page, site, browser }) => {
  await visit(page, `${site}?example=coupon`);
  const link = await sharedLink(page);
  await visit(page, link);
  await press(page, "Try a synthetic EDS line scan");
  await page.getByLabel("Positions are").selectOption("line");
  await use(page);
  await press(page, "Settings");
  await page.getByLabel("Decision rule").selectOption("guarded");
  await expect(page.getByRole("dialog")).toContainText("needs an uncertainty");
  await page.getByLabel("Uncertainty u").fill("2,5");
  await page.getByLabel("Certificate of SS304L").fill("Fe bal, Cr 18.6, Ni 9.4, Mn 1.5, Si 0.5");
  await press(page, "Done");
  await expect(overall(page)).toContainText("undecided");

  await visit(page, link);
  await expect(page.getByText("Guarded acceptance · u = 2.5 %")).toBeVisible();

  await press(page, "Report");
  await page.getByLabel("Serial number").fill("SN-7");
  await page.getByLabel("Inspector").fill("<Q&A>");
  const report = await saved(page, () => press(page, "Save report"));
  expect(String((await saved(page, () => press(page, "Save AS9102 CSV"))).bytes)).toContain('"R6-2"');
  expect(String((await saved(page, () => press(page, "Save readings CSV"))).bytes)).toContain("SN-7");
  await press(page, "Close");

  const other = await (await browser.newContext()).newPage();
  await other.setContent(String(report.bytes));
  for (const fact of [
    "SN-7",
    "<Q&A>",
    "Guarded acceptance",
    "u = 2.5 %",
    "entered by the inspector",
    "from 10, 5, 0 to 10, 5, 40",
  ])
    await expect(other.locator("body")).toContainText(fact);
  await expect(other.locator("figure")).toHaveCount(6);
  await visit(other, await sharedLink(page));
  await expect(overall(other)).toHaveText(await overall(page).innerText());
  await other.context().close();
});

test("a pasted table is asked about, corrected and picked by hand", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  await page.evaluate(() => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "Fe\tKanal 2\n35.55\t36.9\n70\t9.4\n");
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(page.getByLabel("Questions on the file")).toContainText("weight or atomic");
  await expect(page.getByLabel("Values are by")).toHaveValue("weight");
  await expect(page.getByRole("button", { name: "Use readings" })).toBeDisabled();
  await expect(page.getByLabel("How the file is read")).toContainText("not used: “Kanal 2”");
  await page.getByLabel("Meaning of column 2").selectOption("Ni wt");
  await page.getByLabel("Positions are").selectOption("picked");
  await press(page, "Pick on the part");
  for (const z of ["20", "3"]) {
    await page.getByLabel("Point z").fill(z);
    await press(page, `Place it at 10, 5, ${z} mm`);
  }
  await use(page);
  await expect(overall(page)).toContainText("no reading in top");
  await press(page, "Settings");
  await page.getByLabel("top", { exact: true }).uncheck();
  await press(page, "Done");
  await expect(overall(page)).toContainText("pass");
});

test("two serial numbers share a plot, and 100,000 rows show their one failure first", async ({ page, site }) => {
  await visit(page, `${site}?example=coupon`);
  const row = (index) => {
    const z = index / 2500;
    const share = Math.min(Math.max((z - 8) / 24, 0), 1) + (index === 54_321 ? 0.06 : 0);
    return `${index % 2 ? "A" : "B"},10,5,${z},${(1 - share).toFixed(4)},${share.toFixed(4)}`;
  };
  const rows = Array.from({ length: 100_000 }, (_, index) => row(index));
  await openFiles(page, { name: "map.csv", text: ["serial,x,y,z,SS304L,IN625", ...rows].join("\n") });
  await use(page);
  await expect(overall(page)).toContainText("1 of 100000 readings fails", { timeout: 60_000 });
  await expect(page.getByLabel("Verdict on each part")).toHaveText(/Serial B.*pass.*Serial A.*fail/);
  await expect(listed(page).first()).toContainText("21.728");
  await expect(page.locator(".section-view .marker.fail")).toHaveCount(1);
  await expect(page.locator(".plot .serial")).toHaveCount(2);
  expect(await page.locator(".marker").count()).toBeLessThan(2500);
});

test("Share repeats what the check finds, and gives the link all the same", async ({ page, site }) => {
  await visit(page, `${site}?example=bar`);
  await press(page, "Share");
  await expect(page.getByRole("button", { name: "Copy link" })).toBeEnabled();
  await expect(page.getByRole("region", { name: "Found in the specification" })).toContainText("has no tolerance");
});

test("the check locates the paper's jump, and its extremes mark the section", async ({ page, site }) => {
  await visit(page, `${site}?example=three-materials`);
  await press(page, "Check");
  await page.getByRole("button", { name: /^At 30, / }).click({ timeout: 60_000 });
  await expect(page.getByText("is infinite")).toBeVisible();
  await press(page, "Inspect");
  await expect(page.getByLabel("Point x")).toHaveValue("30");

  await press(page, "What if");
  const effect = page.getByLabel("Effect of the shifts");
  await expect(effect).toContainText(/^0.0 % of/);
  await press(page, "Extreme 2");
  await expect(page.getByLabel("Shift of MAT2")).toHaveValue("-1");
  await expect(effect).toContainText(/^\d\d+\.\d % of/);
  await page.getByLabel("Threshold").fill("30");
  await expect(effect).toContainText(/^0.0 % of/);
});

test("profile bands are drawn on the section and the plot", async ({ page, site }) => {
  await visit(page, `${site}?example=profile`);
  await expect(page.locator(".profile-bands path")).toHaveCount(2);
  expect((await page.locator(".profile-strip").getAttribute("d")).match(/Z/g)).toHaveLength(3);
});
