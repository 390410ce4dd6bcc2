// Runs motohex, and opens its pages in headless Chromium.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../../../..", import.meta.url));
export const SCRATCH = mkdtempSync(join(tmpdir(), "motohex-"));
process.on("exit", () => rmSync(SCRATCH, { recursive: true }));

/** @type {(...args: string[]) => void} */
export function motohex(...args) {
  execFileSync(process.env.MOTOHEX ?? join(ROOT, "target/release/motohex"), args, { cwd: SCRATCH, stdio: "pipe" });
}

/**
 * Writes a bent bar of 12 by 6 by 6 hexes, with two materials and an inlet on a part of one end.
 * @type {(file: string, coat?: string) => void}
 */
export function writeBar(file, coat = "coat") {
  /** @type {(nx: number, ny: number, nz: number) => number[][]} */
  const grid = (nx, ny, nz) =>
    Array.from({ length: nx * ny * nz }, (_, i) => [i % nx, Math.floor(i / nx) % ny, Math.floor(i / nx / ny)]);
  /** @type {(low: number[], offsets: number[]) => string} */
  const corners = ([x, y, z], offsets) => offsets.map((offset) => 1 + x + 13 * y + 91 * z + offset).join(" ");
  const nodes = grid(13, 7, 7).map(([x, y, z]) => `${x} ${y} ${z + 0.015 * (x - 12) ** 2}`);
  const elements = [
    ...grid(1, 2, 3).map(([, y, z]) => `3 2 3 3 ${corners([12, y + 1, z + 2], [0, 13, 104, 91])}`),
    ...grid(12, 6, 6).map(
      (low) => `5 2 ${low[2] < 5 ? "1 1" : "2 2"} ${corners(low, [0, 1, 14, 13, 91, 92, 105, 104])}`,
    ),
  ];
  /** @type {(name: string, rows: string[]) => string} */
  const section = (name, rows) => `$${name}\n${rows.length}\n${rows.join("\n")}\n$End${name}\n`;
  /** @type {(rows: string[]) => string[]} */
  const numbered = (rows) => rows.map((row, i) => `${i + 1} ${row}`);
  const names = section("PhysicalNames", ['2 3 "inlet"', '3 1 "steel"', `3 2 "${coat}"`]);
  const mesh = section("Nodes", numbered(nodes)) + section("Elements", numbered(elements));
  writeFileSync(join(SCRATCH, file), `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${names}${mesh}`);
}

/** @type {() => Promise<import("playwright-core").Browser>} */
export function launch() {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  return chromium.launch({ executablePath, args: ["--enable-unsafe-swiftshader", "--disable-quic"] });
}

/**
 * Opens a page in the scratch folder, and waits until it shows its mesh.
 * @type {(page: import("playwright-core").Page, file: string, preset?: string) => Promise<void>}
 */
export async function show(page, file, preset = "") {
  await page.goto("about:blank");
  await page.goto(`${pathToFileURL(join(SCRATCH, file))}#${preset}`);
  await page.getByText("Drag to orbit").waitFor();
  await settle(page);
}

/**
 * Waits for an input to be handled, and then for the drawing.
 * @type {(page: import("playwright-core").Page) => Promise<void>}
 */
export async function settle(page) {
  for (let frame = 0; frame < 3; frame++) await page.evaluate(() => new Promise(requestAnimationFrame));
}
