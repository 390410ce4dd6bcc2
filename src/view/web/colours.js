// Colours, as sRGB components from 0 to 1.

/** @type {(hex: number) => number[]} */
const rgb = (hex) => [16, 8, 0].map((shift) => ((hex >> shift) & 255) / 255);

/** @type {(colour: number[]) => string} */
export const css = (colour) => `rgb(${colour.map((part) => Math.round(255 * part)).join(" ")})`;

export const PLAIN = rgb(0xe4e7eb);

const BLOCKS = [
  0x6fa8dc, 0xf6b26b, 0x8cc98a, 0xe88383, 0xb39ddb, 0xffdf80, 0x6cc9c4, 0xf2a7c8, 0xc4a58a, 0xc3da7a, 0x8c9be0,
  0xd9dee3, 0xf29469,
].map(rgb);

/** @type {(block: number) => number[]} */
export const blockColour = (block) => BLOCKS[block % BLOCKS.length];

/** @type {(label: number) => number[]} */
export const labelColour = (label) => (label ? blockColour(label - 1) : PLAIN);

export const WARNING = rgb(0xe8590c);

const INVERTED = rgb(0xb5179e);
const RAMP = [0xd73027, 0xfc8d59, 0xfee090, 0xd4e9f2, 0x6fa8dc].map(rgb);

/** @type {(quality: number) => number[]} */
export function qualityColour(quality) {
  if (!(quality > 0)) return INVERTED;
  const place = Math.min(quality, 0.9999) * (RAMP.length - 1);
  const below = Math.floor(place);
  return RAMP[below].map((part, i) => part + (place - below) * (RAMP[below + 1][i] - part));
}

const ARC_KINDS = [
  { name: "valence 3", colour: rgb(0x0b4fd6) },
  { name: "valence 5", colour: rgb(0xd81e1e) },
  { name: "other valence", colour: rgb(0x008a4b) },
  { name: "on the boundary", colour: rgb(0x1f2933) },
  { name: "marked edge", colour: rgb(0x7b2cbf) },
];

/** @type {(valence: number) => {name: string, colour: number[]}} */
export const arcKind = (valence) => ARC_KINDS[valence < 0 ? 3 : ({ 3: 0, 5: 1, 0: 4 }[valence] ?? 2)];
