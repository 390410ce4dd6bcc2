// Connects the controls to the view.

import { loadCells, visibleQuads } from "#cells";
import { blockColour, labelColour, PLAIN, qualityColour } from "#colours";
import { byId, describe } from "#panel";
import { Stage } from "#stage";

/** @typedef {import("#cells").Cells} Cells */

/** @type {{title: string, plot: string | null, frames: import("#cells").Frame[]}} */
const page = JSON.parse(byId("data").textContent ?? "");
const form = /** @type {HTMLFormElement} */ (byId("controls"));
const view = [Math.min, Math.max].map((pick, side) =>
  [0, 1, 2].map((axis) => pick(...page.frames.map((frame) => frame.bounds[side][axis]))),
);
const preset = new URLSearchParams(location.hash.slice(1));

/** @type {(name: string) => HTMLInputElement} */
const control = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

/** @type {Record<string, (cells: Cells) => (hex: number, face: number) => number[]>} */
const COLOURINGS = {
  label:
    ({ labels }) =>
    (hex, face) =>
      labelColour(labels[6 * hex + face]),
  block:
    ({ blocks }) =>
    (hex) =>
      blockColour(blocks[hex]),
  quality:
    ({ quality }) =>
    (hex) =>
      qualityColour(quality[hex]),
  plain: () => () => PLAIN,
};

/** @type {Record<string, number[]>} */
const CUT_DIRECTIONS = { x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };

/** @type {(cells: Cells, direction: number[], cut: number, worst: number) => Uint8Array} */
function select({ centres, quality }, [x, y, z], cut, worst) {
  const [heights, shown] = [new Float32Array(centres.length / 3), new Uint8Array(centres.length / 3)];
  let [low, high] = [Infinity, -Infinity];
  for (let hex = 0; hex < shown.length; hex++) {
    heights[hex] = x * centres[3 * hex] + y * centres[3 * hex + 1] + z * centres[3 * hex + 2];
    low = Math.min(low, heights[hex]);
    high = Math.max(high, heights[hex]);
  }
  const limit = high - cut * (high - low) + 1e-6;
  for (let hex = 0; hex < shown.length; hex++)
    shown[hex] = Number(heights[hex] <= limit && !(quality[hex] > worst + 1e-6));
  return shown;
}

/**
 * Offers only what the data can show.
 * @type {(cells: Cells) => void}
 */
function fitControls({ labels, blocks, quality }) {
  const colour = /** @type {HTMLSelectElement} */ (form.elements.namedItem("colour"));
  colour.options[0].disabled = labels.length === 0;
  colour.options[1].disabled = control("explode").disabled = blocks.length === 0;
  colour.options[2].disabled = quality.length === 0;
  if (colour.selectedOptions[0]?.disabled ?? true) {
    colour.selectedIndex = Array.from(colour.options).findIndex((option) => !option.disabled);
  }
}

class Viewer {
  #stage = new Stage(
    /** @type {HTMLCanvasElement} */ (document.querySelector("canvas")),
    (preset.get("eye") ?? "0.42,-0.7,0.62").split(",").map(Number),
  );
  /** @type {Promise<Cells>[]} */
  #loaded = [];
  /** @type {Cells | undefined} */
  #cells;
  /** The settings that the quads were made for. */
  #built = "";
  /**
   * The side of a hex that each of those is.
   * @type {number[]}
   */
  #sides = [];
  /** A cut from the viewpoint keeps its direction while the view turns, so that it can be looked at. */
  #facing = this.#stage.towardsViewer();

  async update() {
    const index = control("frame").valueAsNumber;
    const cells = await (this.#loaded[index] ??= loadCells(page.frames[index], view));
    if (index !== control("frame").valueAsNumber) return;
    if (cells !== this.#cells) {
      this.#cells = cells;
      describe(page.frames[index], cells);
      fitControls(cells);
      this.#stage.setArcs(cells);
      this.#stage.setPlaces(cells.places);
    }
    const [cut, explode, worst] = ["cut", "explode", "worst"].map((name) => control(name).valueAsNumber);
    const edges = control("edges").checked && cells.quality.length > 0;
    this.#stage.setStyle({ explode, edges, arcs: control("arcs").checked, places: control("places").checked });
    byId("worst-label").textContent = worst.toFixed(2);

    const [direction, colour] = [CUT_DIRECTIONS[control("from").value] ?? this.#facing, control("colour").value];
    byId("labels").hidden = colour !== "label";
    const settings = JSON.stringify([index, direction, cut, worst, explode > 0, colour]);
    if (settings === this.#built) return;
    this.#built = settings;
    const shown = select(cells, direction, cut, worst);
    const { quads, sides } = visibleQuads(cells, shown, explode > 0, COLOURINGS[colour](cells));
    this.#stage.setQuads(quads);
    this.#sides = sides;
    const count = cells.quality.length ? `${shown.reduce((a, b) => a + b, 0)} of ${shown.length} hexes shown. ` : "";
    byId("status").textContent = `${count}Drag to orbit, scroll to zoom, right-drag to pan.`;
  }

  /**
   * Names the face under the pointer.
   * @param {PointerEvent} event
   */
  point({ target, offsetX, offsetY, buttons }) {
    const { clientWidth, clientHeight } = /** @type {HTMLElement} */ (target);
    const quad = buttons ? -1 : this.#stage.quadAt((2 * offsetX) / clientWidth - 1, 1 - (2 * offsetY) / clientHeight);
    const tip = byId("pointed");
    tip.textContent = quad < 0 ? "" : (this.#cells?.titleOf(this.#sides[quad]) ?? "");
    Object.assign(tip.style, { left: `${offsetX + 14}px`, top: `${offsetY + 14}px` });
  }

  listen() {
    document.querySelector("canvas")?.addEventListener("pointermove", (event) => this.point(event));
    document.querySelector("canvas")?.addEventListener("pointerleave", () => (byId("pointed").textContent = ""));
    form.addEventListener("input", ({ target }) => {
      if (target === control("cut") || target === control("from")) this.#facing = this.#stage.towardsViewer();
      requestAnimationFrame(() => this.update().catch(fail));
    });
  }
}

/** @type {(error: unknown) => void} */
function fail(error) {
  byId("status").textContent = `The view needs a current browser with WebGL 2. ${error}`;
}

document.title = byId("title").textContent = page.title;
byId("frame-row").hidden = page.frames.length < 2;
control("frame").max = String(page.frames.length - 1);
control("frame").value = String(page.frames.length >> 1);
if (page.plot) Object.assign(byId("plot"), { src: page.plot, hidden: false });
for (const [name, value] of preset) {
  if (form.elements.namedItem(name)) Object.assign(control(name), { value, checked: value !== "0" });
}
try {
  const viewer = new Viewer();
  viewer.listen();
  await viewer.update();
} catch (error) {
  fail(error);
}
