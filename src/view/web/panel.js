// The side panel. Text from the data is only ever set as text.

import { arcKind, css, labelColour, qualityColour } from "#colours";

const BINS = 20;

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(tag: string, text: string, style?: string) => HTMLElement} */
function element(tag, text, style = "") {
  const made = document.createElement(tag);
  made.textContent = text;
  made.style.cssText = style;
  return made;
}

/** @type {(frame: import("#cells").Frame, cells: import("#cells").Cells) => void} */
export function describe({ label, figures, labels, warnings }, { quality, valences, places }) {
  byId("frame-label").textContent = label;
  byId("figures").replaceChildren(...figures.flatMap(([name, value]) => [element("dt", name), element("dd", value)]));
  const kinds = new Set(Array.from(new Set(valences)).sort().map(arcKind));
  byId("legend").replaceChildren(
    ...Array.from(kinds, (kind) => element("li", kind.name, `--colour: ${css(kind.colour)}`)),
  );
  byId("labels").replaceChildren(
    ...labels.map((title, i) => element("li", title, `--colour: ${css(labelColour(i + 1))}`)),
  );
  byId("warnings").replaceChildren(...warnings.map(({ message }) => element("li", message)));
  byId("places-row").hidden = places.length === 0;
  for (const id of ["quality", "worst-row", "edges-row"]) byId(id).hidden = quality.length === 0;
  byId("histogram").replaceChildren(...histogram(quality));
}

/**
 * The first bar counts the inverted hexes. A bar that counts any hex is high enough to be seen.
 * @type {(quality: Float32Array) => HTMLElement[]}
 */
function histogram(quality) {
  const counts = new Uint32Array(BINS + 1);
  for (const value of quality) counts[value > 0 ? Math.min(BINS, Math.ceil(value * BINS)) : 0]++;
  const most = Math.max(...counts);
  return Array.from(counts, (count, bin) => {
    const height = count && Math.max(4, (100 * count) / most);
    const bar = element("div", "", `height: ${height}%; background: ${css(qualityColour((bin - 0.5) / BINS))}`);
    bar.title = `${bin ? `${(bin - 1) / BINS} to ${bin / BINS}` : "inverted"}: ${count}`;
    return bar;
  });
}
