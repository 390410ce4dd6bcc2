// The hexes of one frame, and the surface of any subset of them.

/**
 * Arrays are gzipped, little-endian and in base 64.
 * @typedef {object} Frame
 * @property {string} label
 * @property {[string, string][]} figures
 * @property {number[][]} bounds The corners of the bounding box.
 * @property {string} points Relative to the low corner of that box, and to its longest side.
 * @property {string} hexes
 * @property {string} blocks Empty if the mesh has none.
 * @property {string} quality Empty if the hexes only sample the blocks.
 * @property {string} arcs Two vertices for each segment of a singular arc.
 * @property {string} valences For each segment; negative on the boundary, and 0 on a marked edge.
 * @property {string[]} labels Their titles. The next two count them from 1.
 * @property {string} volumes The label of each hex, or 0.
 * @property {string} surfaces Pairs of a side, of which each hex has six, and its label.
 * @property {string} patches Pairs of a side on the boundary, and the number of its patch.
 * @property {{message: string, places: number[][]}[]} warnings
 */

/**
 * @typedef {object} Cells
 * @property {Float32Array} points
 * @property {Uint32Array} hexes
 * @property {Uint32Array} blocks
 * @property {Float32Array} quality
 * @property {Uint32Array} arcs
 * @property {Int32Array} valences
 * @property {Uint32Array} labels Six for each hex: the label of that face, or else of the hex, or 0.
 * @property {(side: number) => string} titleOf What a side is called in a file: its label, or else its patch.
 * @property {number[][]} places Those of all warnings.
 * @property {Int32Array} neighbours Six for each hex, and -1 at the boundary.
 * @property {Float32Array} centres
 * @property {Float32Array} blockCentres
 */

/** @typedef {Record<"position" | "centre" | "tint" | "corner" | "outline", Float32Array>} Quads */

const FACES = [
  [0, 4, 7, 3],
  [1, 2, 6, 5],
  [0, 1, 5, 4],
  [3, 7, 6, 2],
  [0, 3, 2, 1],
  [4, 5, 6, 7],
];

/** For each side of each face, the other face of the hex at that edge. */
const BESIDE = FACES.map((face) =>
  face.map((a, k) =>
    FACES.findIndex((other) => other !== face && other.includes(a) && other.includes(face[(k + 1) % 4])),
  ),
);

const CORNERS = [0, 0, 1, 0, 1, 1, 0, 1];

/** @type {(text: string) => Promise<ArrayBuffer>} */
function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * @param {Frame} frame
 * @param {number[][]} view The box that is to fill the unit ball.
 * @returns {Promise<Cells>}
 */
export async function loadCells(frame, view) {
  const [low, high] = frame.bounds;
  const radius = Math.hypot(...view[0].map((x, axis) => view[1][axis] - x)) / 2;
  const scale = Math.max(...low.map((x, axis) => high[axis] - x)) / radius;
  const shift = low.map((x, axis) => (x - (view[0][axis] + view[1][axis]) / 2) / radius);
  const points = new Float32Array(await unpack(frame.points)).map((x, i) => scale * x + shift[i % 3]);
  const hexes = new Uint32Array(await unpack(frame.hexes));
  const blocks = new Uint32Array(await unpack(frame.blocks));
  const centres = means(
    hexes.length / 8,
    hexes.length,
    (i) => i >> 3,
    (i, axis) => points[3 * hexes[i] + axis],
  );
  const blockCount = blocks.reduce((count, block) => Math.max(count, block + 1), 1);
  const volumes = new Uint32Array(await unpack(frame.volumes));
  const surfaces = new Uint32Array(await unpack(frame.surfaces));
  const patches = new Uint32Array(await unpack(frame.patches));
  const labels = new Uint32Array(frame.labels.length && 6 * volumes.length).map((_, i) => volumes[Math.floor(i / 6)]);
  for (let i = 0; i < surfaces.length; i += 2) labels[surfaces[i]] = surfaces[i + 1];
  /** @type {Map<number, string>} */
  const titles = new Map();
  for (let i = 0; i < patches.length; i += 2) titles.set(patches[i], `patch${patches[i + 1]}`);
  for (let i = 0; i < surfaces.length; i += 2) titles.set(surfaces[i], frame.labels[surfaces[i + 1] - 1]);
  const places = frame.warnings.flatMap((warning) => warning.places);
  return {
    labels,
    titleOf: (side) => titles.get(side) ?? frame.labels[labels[side] - 1] ?? "",
    places: places.map((place) => place.map((x, axis) => (x - low[axis]) / radius + shift[axis])),
    points,
    hexes,
    blocks,
    centres,
    quality: new Float32Array(await unpack(frame.quality)),
    arcs: new Uint32Array(await unpack(frame.arcs)),
    valences: new Int32Array(await unpack(frame.valences)),
    neighbours: findNeighbours(hexes, points.length / 3),
    blockCentres: means(
      blockCount,
      blocks.length,
      (hex) => blocks[hex],
      (hex, axis) => centres[3 * hex + axis],
    ),
  };
}

/**
 * The mean point of each group of items.
 * @param {number} groups
 * @param {number} items
 * @param {(item: number) => number} groupOf
 * @param {(item: number, axis: number) => number} coordinate
 * @returns {Float32Array}
 */
function means(groups, items, groupOf, coordinate) {
  const sums = new Float32Array(3 * groups);
  const sizes = new Uint32Array(groups);
  for (let item = 0; item < items; item++) {
    const group = groupOf(item);
    sizes[group]++;
    for (let axis = 0; axis < 3; axis++) sums[3 * group + axis] += coordinate(item, axis);
  }
  return sums.map((sum, i) => sum / Math.max(1, sizes[Math.floor(i / 3)]));
}

/**
 * Faces wait for their twins in a linked list at their lowest vertex, and are known by the vertex opposite.
 * @type {(hexes: Uint32Array, vertices: number) => Int32Array}
 */
function findNeighbours(hexes, vertices) {
  const neighbours = new Int32Array((hexes.length / 8) * 6).fill(-1);
  const first = new Int32Array(vertices).fill(-1);
  const [next, opposite] = [new Int32Array(neighbours.length), new Uint32Array(neighbours.length)];
  for (let slot = 0; slot < neighbours.length; slot++) {
    const [hex, face] = [Math.floor(slot / 6), FACES[slot % 6]];
    let low = 0;
    for (let k = 1; k < 4; k++) if (hexes[8 * hex + face[k]] < hexes[8 * hex + face[low]]) low = k;
    const vertex = hexes[8 * hex + face[low]];
    opposite[slot] = hexes[8 * hex + face[low ^ 2]];
    let twin = first[vertex];
    while (twin >= 0 && opposite[twin] !== opposite[slot]) twin = next[twin];
    if (twin >= 0) {
      neighbours[slot] = Math.floor(twin / 6);
      neighbours[twin] = hex;
    } else {
      next[slot] = first[vertex];
      first[vertex] = slot;
    }
  }
  return neighbours;
}

/**
 * The quads that can be seen, with four vertices each. `outline` marks the sides that lie on a wall.
 * @param {Cells} cells
 * @param {Uint8Array} shown Whether each hex is there.
 * @param {boolean} apart Whether the blocks stand apart.
 * @param {(hex: number, face: number) => number[]} colourOf
 * @returns {{quads: Quads, sides: number[]}} With the side of a hex that each quad is.
 */
export function visibleQuads({ points, hexes, blocks, neighbours, blockCentres }, shown, apart, colourOf) {
  /** @type {(hex: number, other: number) => boolean} */
  const isWall = (hex, other) => other < 0 || blocks[hex] !== blocks[other];
  const slots = [];
  for (let hex = 0; hex < shown.length; hex++) {
    for (let slot = 6 * hex; shown[hex] && slot < 6 * hex + 6; slot++) {
      const other = neighbours[slot];
      if (other < 0 || !shown[other] || (apart && isWall(hex, other))) slots.push(slot);
    }
  }
  const [position, centre, tint, corner, outline] = [3, 3, 3, 2, 4].map((n) => new Float32Array(4 * n * slots.length));
  slots.forEach((slot, quad) => {
    const [hex, face] = [Math.floor(slot / 6), slot % 6];
    const colour = colourOf(hex, face);
    for (let k = 0; k < 4; k++) {
      const at = 4 * quad + k;
      for (let axis = 0; axis < 3; axis++) {
        position[3 * at + axis] = points[3 * hexes[8 * hex + FACES[face][k]] + axis];
        centre[3 * at + axis] = blockCentres[3 * (blocks[hex] ?? 0) + axis];
        tint[3 * at + axis] = colour[axis];
      }
      corner[2 * at] = CORNERS[2 * k];
      corner[2 * at + 1] = CORNERS[2 * k + 1];
      if (isWall(hex, neighbours[6 * hex + BESIDE[face][k]])) {
        for (let vertex = 4 * quad; vertex < 4 * quad + 4; vertex++) outline[4 * vertex + k] = 1;
      }
    }
  });
  return { quads: { position, centre, tint, corner, outline }, sides: slots };
}
