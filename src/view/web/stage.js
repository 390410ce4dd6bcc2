// The 3D view. It draws only when something has changed.

import * as three from "#three";
import { arcKind, WARNING } from "#colours";

const VERTEX_SHADER = `
  uniform float size;
  attribute vec3 centre, tint;
  attribute vec2 corner;
  attribute vec4 outline;
  varying vec3 place, colour;
  varying vec2 local;
  varying vec4 walls;
  void main() {
    vec4 seen = modelViewMatrix * vec4(mix(centre, position, size), 1.0);
    place = seen.xyz;
    colour = tint;
    local = corner;
    walls = outline;
    gl_Position = projectionMatrix * seen;
  }`;

// Edges are drawn by their distance in pixels, and fade where quads are only a few pixels wide.
const FRAGMENT_SHADER = `
  uniform float edges;
  varying vec3 place, colour;
  varying vec2 local;
  varying vec4 walls;
  void main() {
    vec3 normal = normalize(cross(dFdx(place), dFdy(place)));
    float light = 0.56 + 0.36 * max(0.0, dot(normal, normalize(vec3(-0.4, 0.7, 0.6)))) + 0.17 * abs(normal.z);
    vec2 pixel = max(vec2(length(vec2(dFdx(local.x), dFdy(local.x))), length(vec2(dFdx(local.y), dFdy(local.y)))), 1e-6);
    vec4 away = vec4(local.y, 1.0 - local.x, 1.0 - local.y, local.x) / pixel.yxyx;
    float fade = 0.55 * edges * (1.0 - smoothstep(0.1, 0.6, max(pixel.x, pixel.y)));
    vec4 ink = max(fade * clamp(1.0 - away, 0.0, 1.0), 0.85 * walls * clamp(1.4 - away, 0.0, 1.0));
    gl_FragColor = vec4(mix(colour * light, vec3(0.1, 0.13, 0.17), max(max(ink.x, ink.y), max(ink.z, ink.w))), 1.0);
  }`;

const FIELD_OF_VIEW = 25;
/** Half the width of the cross at a place, in the unit ball. */
const CROSS = 0.04;

export class Stage {
  #renderer;
  #camera = new three.PerspectiveCamera(FIELD_OF_VIEW, 1, 0.05, 50);
  #scene = new three.Scene();
  #uniforms = { size: { value: 1 }, edges: { value: 1 } };
  #solid;
  /** The arcs where they are in sight, and fainter where they are not. */
  #arcs = [{ linewidth: 3 }, { linewidth: 2, depthTest: false, transparent: true, opacity: 0.4 }].map(
    (style) => new three.LineSegments2(undefined, new three.LineMaterial({ vertexColors: true, ...style })),
  );
  /** A cross at each place that a warning names, seen through everything. */
  #places = new three.LineSegments2(
    undefined,
    new three.LineMaterial({ vertexColors: true, linewidth: 4, depthTest: false, transparent: true }),
  );
  #waiting = false;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number[]} eye Where the camera starts. From a distance of 1, the unit ball fills the view.
   */
  constructor(canvas, eye) {
    this.#renderer = new three.WebGLRenderer({ canvas, antialias: true, alpha: true });
    // The colours are sRGB throughout, so none is to be converted.
    this.#renderer.outputColorSpace = "srgb-linear";
    const material = new three.ShaderMaterial({
      uniforms: this.#uniforms,
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      side: three.DoubleSide,
      polygonOffset: true,
      polygonOffsetFactor: 2,
    });
    this.#solid = new three.Mesh(new three.BufferGeometry(), material);
    this.#solid.frustumCulled = false;
    this.#scene.add(this.#solid, ...this.#arcs, this.#places);

    this.#camera.up.set(0, 0, 1);
    this.#camera.position.fromArray(eye).divideScalar(Math.sin((FIELD_OF_VIEW * Math.PI) / 360));
    const controls = new three.OrbitControls(this.#camera, canvas);
    controls.maxDistance = 30;
    controls.addEventListener("change", () => this.#redraw());
    new ResizeObserver(() => this.#resize(canvas)).observe(canvas);
  }

  /** @returns {number[]} */
  towardsViewer() {
    return this.#camera.getWorldDirection(new three.Vector3()).negate().toArray();
  }

  /** @param {import("#cells").Quads} quads */
  setQuads(quads) {
    const vertices = quads.position.length / 3;
    const geometry = new three.BufferGeometry();
    for (const [name, array] of Object.entries(quads)) {
      geometry.setAttribute(name, new three.BufferAttribute(array, array.length / vertices || 3));
    }
    const triangles = [0, 1, 2, 0, 2, 3];
    const index = new Uint32Array(1.5 * vertices);
    for (let i = 0; i < index.length; i++) index[i] = 4 * Math.floor(i / 6) + triangles[i % 6];
    this.#solid.geometry.dispose();
    this.#solid.geometry = geometry.setIndex(new three.BufferAttribute(index, 1));
    this.#redraw();
  }

  /**
   * The number of the nearest quad at a place of the view, whose coordinates run from -1 to 1. It is -1 if there is none.
   * @param {number} x
   * @param {number} y
   */
  quadAt(x, y) {
    const { position, centre } = this.#solid.geometry.attributes;
    const [corners, middle] = [[0, 1, 2, 3].map(() => new three.Vector3()), new three.Vector3()];
    let [nearest, depth] = [-1, Infinity];
    for (let quad = 0; 4 * quad < (position?.count ?? 0); quad++) {
      middle.fromBufferAttribute(centre, 4 * quad);
      corners.forEach((corner, k) => {
        corner.fromBufferAttribute(position, 4 * quad + k).lerp(middle, 1 - this.#uniforms.size.value);
        corner.project(this.#camera);
      });
      const turns = corners.map(
        (a, k) => (a.x - x) * (corners[(k + 1) % 4].y - y) - (a.y - y) * (corners[(k + 1) % 4].x - x),
      );
      const own = corners[0].z + corners[2].z;
      if (own < depth && turns.every((turn) => turn >= 0)) [nearest, depth] = [quad, own];
    }
    return nearest;
  }

  /** @param {import("#cells").Cells} cells */
  setArcs({ points, arcs, valences }) {
    const ends = new Float32Array(3 * arcs.length).map((_, i) => points[3 * arcs[Math.floor(i / 3)] + (i % 3)]);
    const colours = ends.map((_, i) => arcKind(valences[Math.floor(i / 6)]).colour[i % 3]);
    const geometry = new three.LineSegmentsGeometry().setPositions(ends).setColors(colours);
    for (const lines of this.#arcs) {
      lines.geometry.dispose();
      lines.geometry = geometry;
    }
    this.#redraw();
  }

  /** @param {number[][]} places */
  setPlaces(places) {
    const arms = [0, 1, 2].flatMap((arm) => [-CROSS, CROSS].map((reach) => ({ arm, reach })));
    const ends = places.flatMap((place) =>
      arms.flatMap(({ arm, reach }) => place.map((x, axis) => x + (axis === arm ? reach : 0))),
    );
    this.#places.geometry.dispose();
    this.#places.geometry = new three.LineSegmentsGeometry()
      .setPositions(ends)
      .setColors(ends.map((_, i) => WARNING[i % 3]));
    this.#redraw();
  }

  /**
   * Blocks explode by shrinking towards their centres, which leaves the arcs in the gaps.
   * @param {{explode: number, edges: boolean, arcs: boolean, places: boolean}} style
   */
  setStyle({ explode, edges, arcs, places }) {
    this.#places.visible = places;
    this.#uniforms.size.value = 1 - 0.6 * explode;
    this.#uniforms.edges.value = Number(edges);
    for (const lines of this.#arcs) lines.visible = arcs;
    this.#redraw();
  }

  /** @param {HTMLCanvasElement} canvas */
  #resize({ clientWidth, clientHeight }) {
    this.#renderer.setDrawingBufferSize(clientWidth, clientHeight, devicePixelRatio);
    this.#camera.aspect = clientWidth / clientHeight;
    this.#camera.zoom = Math.min(1, this.#camera.aspect);
    this.#camera.updateProjectionMatrix();
    this.#redraw();
  }

  #redraw() {
    if (this.#waiting) return;
    this.#waiting = true;
    requestAnimationFrame(() => {
      this.#waiting = false;
      this.#renderer.render(this.#scene, this.#camera);
    });
  }
}
