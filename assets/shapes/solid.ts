/** Solids are modelled in millimetres with Manifold, whose booleans keep them closed, and leave in metres. */
import loadManifold, { type Box, type Manifold as Solid } from "manifold-3d";
import { MeshoptSimplifier } from "meshoptimizer";
import type { Point, Surface } from "./surface.js";

const library = await loadManifold();
library.setup();
await MeshoptSimplifier.ready;

export const { CrossSection, Manifold } = library;
export type { Solid };

/** `full` is for contact and for a GPU; `low` is for drawing without one. */
export type Detail = "full" | "low";
/** Linear, from 0 to 1. */
export type Colour = readonly [red: number, green: number, blue: number];

const METRES_PER_MILLIMETRE = 0.001;
/** Edges that turn by more degrees than this are shaded as creases. A coarse mesh turns further on a smooth curve. */
const CREASE_ANGLE: Record<Detail, number> = { full: 38, low: 58 };
/** How far a sculpted vertex may lie from the true surface, in millimetres. */
const SCULPTING_TOLERANCE = 0.001;
/** A vertex holds its position, its normal and, once painted, its colour. */
const NORMAL_AT = 3;
const COLOUR_AT = 6;

/** The solid in which `distance` is negative, sampled about `spacing` apart. */
export function sculpt(distance: (point: Point) => number, bounds: Box, spacing: number): Solid {
  return Manifold.levelSet((point) => -distance(point), bounds, spacing, 0, SCULPTING_TOLERANCE);
}

/** An unpainted solid, reduced to about this many triangles. */
export function simplified(solid: Solid, triangles: number, detail: Detail): Solid {
  const { triVerts, vertProperties, numProp } = solid.getMesh();
  // Slivers show as specks on a fine mesh, but a coarse one needs them to keep its edges straight.
  const [kept] = MeshoptSimplifier.simplify(
    triVerts,
    vertProperties,
    numProp,
    3 * triangles,
    1,
    detail === "full" ? ["Regularize"] : [],
  );
  return new Manifold(new library.Mesh({ numProp, vertProperties, triVerts: kept }));
}

/** The colour survives booleans, so a painted cutter leaves a painted cut. */
export function painted(solid: Solid, colour: Colour): Solid {
  return solid.setProperties(6, (properties) => {
    colour.forEach((value, channel) => {
      properties[COLOUR_AT - NORMAL_AT + channel] = value;
    });
  });
}

/** The solid's triangles in metres, with vertices split along creases and between colours. */
export function toSurface(solid: Solid, detail: Detail): Surface {
  const { triVerts, vertProperties, numProp, numVert } = solid.calculateNormals(0, CREASE_ANGLE[detail]).getMesh();
  const triples = (offset: number): Float32Array =>
    Float32Array.from(
      { length: 3 * numVert },
      (_, at) => vertProperties[numProp * Math.floor(at / 3) + offset + (at % 3)],
    );
  return {
    positions: triples(0).map((value) => value * METRES_PER_MILLIMETRE),
    indices: triVerts,
    // Manifold weights by angle, which lets a narrow bevel tilt the shading of a coarse flat face.
    normals: detail === "full" ? triples(NORMAL_AT) : undefined,
    colours: numProp > COLOUR_AT ? Uint8Array.from(triples(COLOUR_AT), (value) => Math.round(255 * value)) : undefined,
  };
}
