import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, test } from "node:test";
import { launch, motohex, ROOT, SCRATCH, settle, show, writeBar } from "./browser.js";

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 900, height: 640 }, offline: true });
const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
page.on("request", (request) => /^(data|file|about):/.test(request.url()) || faults.push(request.url()));
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(() => browser.close());

motohex("example", "ball");
motohex("example", "notch");

const figure = (name) => page.locator(`dt:text-is("${name}") + dd`).textContent();
const shown = async () => parseInt(await page.locator("#status").textContent());

/** The pixels of the view, without the status line. */
async function picture() {
  await settle(page);
  return (await page.screenshot({ clip: { x: 350, y: 0, width: 550, height: 580 } })).toString("base64");
}

async function set(name, value) {
  await page.locator(`[name=${name}]`).fill(value);
  await settle(page);
}

test("every control changes the picture of a mesh", async () => {
  motohex("mesh", "ball.hexex", "-o", "ball.vtk", "--scale", "0.5", "--html", "ball.html");
  await show(page, "ball.html");
  assert.deepEqual(await page.locator("#legend li").allTextContents(), ["valence 3"]);
  const seen = new Set([await picture()]);
  for (const act of [
    () => set("cut", "0.5"),
    () => page.selectOption("[name=from]", "x"),
    () => set("explode", "0.5"),
    () => page.selectOption("[name=colour]", "quality"),
    () => page.uncheck("[name=edges]"),
    () => page.uncheck("[name=arcs]"),
    () => set("worst", "0.95"),
    () => page.dragAndDrop("canvas", "canvas", { targetPosition: { x: 100, y: 100 } }),
  ]) {
    await act();
    const now = await picture();
    assert.ok(!seen.has(now), String(act));
    seen.add(now);
  }
});

test("the histogram, the cut and the figures count the same hexes", async () => {
  motohex("mesh", "ball.hexex", "-o", "ball.vtk", "--scale", "0", "--html", "seven.html");
  await show(page, "seven.html");
  const bars = await page.locator("#histogram div").evaluateAll((all) => all.map((bar) => bar.title.split(": ")[1]));
  assert.deepEqual([await figure("hexes"), await shown(), bars.reduce((sum, n) => sum + Number(n), 0)], ["7", 7, 7]);
  await set("cut", "1");
  assert.equal(await shown(), 1);
  await set("worst", "-1");
  assert.equal(await shown(), 0);
});

test("a complex shows its blocks, and its file's name as text", async () => {
  const name = "<!--<script><b>a&amp;b.hexex";
  copyFileSync(join(SCRATCH, "notch.hexex"), join(SCRATCH, name));
  motohex("complex", name, "--html", "notch.html");
  await show(page, "notch.html");
  assert.equal(await page.locator("h1").textContent(), name);
  assert.equal(await figure("kind"), "reduced");
  assert.ok(await page.locator("#histogram").isHidden());
  const whole = await picture();
  await set("explode", "0.5");
  assert.notEqual(await picture(), whole);
});

test("labels colour the mesh, and their names are text", async () => {
  writeBar("bar.msh", "<b>coat");
  motohex("mesh", "bar.msh", "-o", "bar.vtk", "--scale", "0.5", "--html", "bar.html");
  await show(page, "bar.html");
  assert.deepEqual(await page.locator("#labels li").allTextContents(), ["steel", "<b>coat", "inlet"]);
  const byLabel = await picture();
  await page.selectOption("[name=colour]", "block");
  assert.notEqual(await picture(), byLabel);
  assert.ok((await page.locator("#labels").isHidden()) && (await page.locator("#places-row").isHidden()));
});

test("the face under the pointer is named as in the files", async () => {
  motohex("mesh", "notch.hexex", "-o", "notch.vtk", "--html", "pointed.html");
  await show(page, "pointed.html");
  await page.locator("canvas").hover();
  assert.match(await page.locator("#pointed").textContent(), /^patch\d+$/);
  await page.locator("canvas").hover({ position: { x: 3, y: 3 } });
  assert.ok(await page.locator("#pointed").isHidden());
});

test("a hex that is folded between its corners counts as inverted, and its warning marks it", async () => {
  motohex("mesh", join(ROOT, "src/view/web/tools/folded.msh"), "-o", "f.vtk", "--no-optimize", "--html", "folded.html");
  await show(page, "folded.html");
  assert.ok(Number(await figure("least scaled Jacobian")) > 0);
  assert.equal(await page.locator("#histogram div").first().getAttribute("title"), "inverted: 1");
  assert.match(await page.locator("#warnings").textContent(), /1 of 1 hexes are inverted/);
  const marked = await picture();
  await page.uncheck("[name=places]");
  assert.notEqual(await picture(), marked);
});

test("the slider of a sweep steps through its meshes", async () => {
  motohex("sweep", "ball.hexex", "--scales", "0,0.3,0.6", "--html", "sweep.html");
  await show(page, "sweep.html");
  assert.equal(await figure("scale"), "0.3");
  assert.ok(await page.locator("#plot").evaluate((image) => image.naturalWidth > 0));
  await set("frame", "0");
  await page.getByText("7 of 7 hexes").waitFor();
});
