// Makes the pictures in docs/images from the examples `bracket` and `rocker`, and from a bar with labels.

import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { launch, motohex, ROOT, show, writeBar } from "./browser.js";

const IMAGES = join(ROOT, "docs/images");
mkdirSync(IMAGES, { recursive: true });

motohex("example", "bracket");
motohex("complex", "bracket.stl", "--html", "bracket-blocks.html");
motohex("mesh", "bracket.stl", "-o", "bracket.vtk", "--html", "bracket.html");
motohex("example", "rocker");
motohex("complex", "rocker.hexex", "--html", "blocks.html");
motohex("mesh", "rocker.hexex", "-o", "rocker.vtk", "--hexes", "9000", "--html", "hexes.html");
motohex("mesh", "rocker.hexex", "-o", "rocker.vtk", "--hexes", "3000", "--html", "before.html", "--no-optimize");
motohex("mesh", "rocker.hexex", "-o", "rocker.vtk", "--hexes", "3000", "--html", "after.html");
for (const route of ["sweep", "warp"]) {
  motohex("mesh", "bracket.stl", "-o", "bracket.vtk", "--route", route, "--html", `${route}.html`);
}
motohex("complex", "rocker.hexex", "--simplify", "--html", "simplified.html");
writeBar("bar.msh");
motohex("mesh", "bar.msh", "-o", "bar.vtk", "--html", "fine.html");
motohex("mesh", "bar.msh", "-o", "bar.vtk", "--scale", "0.35", "--html", "coarse.html");
const plot = join(IMAGES, "sweep.svg");
motohex("sweep", "rocker.hexex", "--range", "0:1.6", "--count", "200", "--method", "mc,base", "--plot", plot);

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
await show(page, "hexes.html", "colour=quality&cut=0.45&from=z&eye=0.25,-0.62,0.7");
await page.screenshot({ path: join(IMAGES, "viewer.png") });

/** @type {(name: string, views: [string, string][], height?: number) => Promise<void>} */
async function sideBySide(name, views, height = 480) {
  await page.setViewportSize({ width: 1900, height: 1900 });
  const halves = [];
  for (const [file, preset] of views) {
    await show(page, file, `${preset}&arcs=0&eye=0.38,-0.66,0.62`);
    await page.addStyleTag({ content: "aside, #status { display: none }" });
    await page.waitForTimeout(1000);
    halves.push(`<img src="data:image/png;base64,${(await page.screenshot()).toString("base64")}">`);
  }
  await page.goto("about:blank");
  await page.setViewportSize({ width: 1800, height });
  const style = "body { margin: 0; display: flex } img { width: 50%; height: 100vh; object-fit: cover }";
  await page.setContent(`<style>${style}</style>${halves.join("")}`);
  await page.screenshot({ path: join(IMAGES, name) });
}

await sideBySide(
  "bracket.png",
  [
    ["bracket-blocks.html", "explode=0.2"],
    ["bracket.html", "explode=0"],
  ],
  720,
);
await sideBySide("rocker.png", [
  ["blocks.html", "explode=0.2"],
  ["hexes.html", "explode=0"],
]);
await sideBySide("optimized.png", [
  ["before.html", "colour=quality"],
  ["after.html", "colour=quality"],
]);
await sideBySide(
  "labels.png",
  [
    ["fine.html", "colour=label"],
    ["coarse.html", "colour=label"],
  ],
  900,
);
await sideBySide("simplified.png", [
  ["blocks.html", "explode=0.2"],
  ["simplified.html", "explode=0.2"],
]);
await sideBySide(
  "routes.png",
  [
    ["sweep.html", "explode=0"],
    ["warp.html", "explode=0"],
  ],
  720,
);
await browser.close();
