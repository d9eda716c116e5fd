import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, openFiles, press, root, saved, settled, test, visit } from "./support.ts";

for (const [colorScheme, viewport] of [
  ["light", { width: 1440, height: 900 }],
  ["dark", { width: 820, height: 1180 }],
]) {
  test.describe(colorScheme, () => {
    test.use({ colorScheme, viewport });

    test("axe-core finds nothing serious in any panel or dialog", async ({ page, site }, info) => {
      const findings = [];
      const audit = async (name) => {
        await settled(page);
        await page.screenshot({ path: info.outputPath(`${name}.png`) });
        const { violations } = await new AxeBuilder({ page })
          .setLegacyMode()
          .options({ resultTypes: ["violations"] })
          .analyze();
        for (const { id, impact, nodes } of violations.filter(({ impact }) => /serious|critical/.test(impact))) {
          findings.push(`${name}: ${impact} ${id} at ${nodes.slice(0, 3).map((node) => node.target)}`);
        }
      };
      await visit(page, `${site}?example=coupon`);
      await openFiles(page, join(root, "tests/readings/epma-atomic.csv"));
      await page.getByRole("dialog").waitFor();
      await audit("Import");
      await page.getByRole("button", { name: /^Use \d+ readings/ }).click();
      await audit("Readings");
      for (const dialog of ["Settings", "Report", "Recent", "Examples", "Export", "Share"]) {
        await press(page, dialog);
        await audit(dialog);
        await page.keyboard.press("Escape");
      }
      for (const panel of ["Check", "What if", "Edit"]) {
        await press(page, panel);
        if (panel === "Edit") await page.getByLabel("View of the model", { exact: true }).waitFor();
        await audit(panel);
      }
      expect(findings).toEqual([]);
    });
  });
}

/** From a point and its measurements to a saved report, with `reach` and `activate` as the only means. */
async function inspect(page, reach, activate) {
  const button = (name) => page.getByRole("button", { name, exact: true });
  const type = async (label, text) => {
    await reach(page.getByLabel(label, { exact: true }));
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(text);
  };
  await type("Point z", "15");
  await type("Measured MAT1", "58,5 %");
  await type("Measured MAT2", "40%");
  await expect(page.getByLabel("Verdict at the point")).toContainText("pass");
  await activate(button("Add reading"));
  await expect(page.getByLabel("Overall verdict")).toContainText("pass");
  await activate(button("Report"));
  await type("Serial number", "SN-1");
  expect(String((await saved(page, () => activate(button("Save report")))).bytes)).toContain("SN-1");
}

test("an inspector needs only a keyboard", async ({ page, site }) => {
  await visit(page, site);
  const reach = async (target) => {
    await expect(target).toBeEnabled();
    for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
      expect(tabs, "Tab never gets there").toBeLessThan(150);
      await page.keyboard.press("Tab");
    }
  };
  await inspect(page, reach, (target) => reach(target).then(() => page.keyboard.press("Enter")));
});

test.describe("on a tablet", () => {
  test.use({ hasTouch: true, viewport: { width: 820, height: 1180 } });

  test("an inspector needs no mouse", async ({ page, site }) => {
    await visit(page, site);
    const section = page.locator(".section-view .figure");
    const { width, height } = await section.boundingBox();
    await section.tap({ position: { x: width / 2 + 30, y: height / 2 } });
    await expect.poll(async () => Number(await page.getByLabel("Point x").inputValue())).toBeGreaterThan(26);
    const tap = (target) => target.tap();
    await inspect(page, tap, tap);
  });
});
