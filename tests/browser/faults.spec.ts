import { canvasOf, expect, inEngine, press, settled, test, visit } from "./support.ts";

const rows = (page) => page.getByRole("row").filter({ hasText: /4[0-9]\.[0-9]/ });

async function addReading(page, percent) {
  await page.getByLabel("Point z").fill("15");
  await page.getByLabel("Measured MAT2").fill(percent);
  await press(page, "Add reading");
}

async function expectRecovered(page) {
  await page.getByLabel("Measured MAT2").fill("40");
  await expect(page.getByText("MAT1 may be")).toHaveText("MAT1 may be 41.7 to 60.0 %");
  await expect(rows(page).filter({ hasText: "43.5" })).toHaveCount(1);
}

test.beforeEach(async ({ page, site }) => {
  await visit(page, site);
  await addReading(page, "43.5");
  await settled(page);
});

test("an engine that runs out of memory is started again", async ({ page }) => {
  await inEngine(page, ({ Session }) => {
    // This is how a failed allocation reaches JavaScript.
    Session.prototype.section = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await page.getByLabel("Section position", { exact: true }).fill("7");
  await expect(page.getByText("may have run out of memory")).toBeVisible();
  await expectRecovered(page);
});

test("an engine that hangs can be restarted", async ({ page }) => {
  await inEngine(page, ({ Session }) => {
    Session.prototype.section = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  });
  await page.getByLabel("Section position", { exact: true }).fill("7");
  await expect(page.getByText("taking a long time")).toBeVisible({ timeout: 60_000 });
  await press(page, "Restart");
  await expectRecovered(page);
});

test("the 3D view comes back after its context is lost", async ({ page }) => {
  const context = await page
    .locator(".solid-view canvas")
    .evaluateHandle((canvas) => canvas.getContext("webgl2").getExtension("WEBGL_lose_context"));
  await context.evaluate((extension) => extension.loseContext());
  await expect(page.getByText("dropped the 3D view")).toBeVisible();
  await expectRecovered(page);
  await context.evaluate((extension) => extension.restoreContext());
  const middle = async () => {
    const { width, height, at } = await canvasOf(page, ".solid-view");
    return at(width / 2, height / 2)[3];
  };
  await expect.poll(middle).toBe(255);
});

test("two tabs keep each other's readings", async ({ page, context, site }) => {
  const other = await context.newPage();
  await visit(other, site);
  await Promise.all([addReading(page, "41.5"), addReading(other, "42.5")]);
  for (const tab of [page, other]) await expect(rows(tab)).toHaveCount(3);
  await page.reload();
  await expect(rows(page)).toHaveCount(3);
});
