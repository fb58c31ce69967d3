import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import type { HapticMaterial } from "babylon-haptics";
import { type Parts, TILE } from "./parts.js";
import { drawTileRelief } from "./relief.js";
import type { Exhibit, Station } from "./station.js";

const SMOOTH = { staticFriction: 0, dynamicFriction: 0 };
const GREY = "#8d96a5";
/** Metres. */
const RIDGE = { pitch: 0.005, height: 0.001 };

function flat(name: string, note: string, colour: string, material: HapticMaterial, script: Exhibit = {}): Station {
  const build = (parts: Parts): Exhibit => {
    parts.add(parts.square(40), colour, material);
    return { material, ...script };
  };
  return { name, note, build };
}

function facets(name: string, note: string, material: HapticMaterial): Station {
  const build = (parts: Parts): Exhibit => {
    const drum = CreateCylinder(name, { diameter: 0.66 * TILE, height: 0.7 * TILE, tessellation: 16 }, parts.scene);
    drum.convertToFlatShadedMesh().rotation.x = Math.PI / 2;
    parts.add(drum, "#e8a15a", material, new Vector3(0, 0, 0.25 * TILE));
    return { material, strokeHeight: 0.25 * TILE };
  };
  return { name, note, build };
}

function seam(parts: Parts): Exhibit {
  parts.add(parts.square(), GREY, SMOOTH);
  parts.add(
    CreateSphere("ball", { diameter: 0.03, segments: 12 }, parts.scene),
    "#e8a15a",
    SMOOTH,
    new Vector3(0.008, 0, 0.006),
  );
  return { material: SMOOTH };
}

function layer(name: string, note: string, material: HapticMaterial): Station {
  const build = (parts: Parts): Exhibit => {
    parts.add(parts.square(), GREY, SMOOTH, new Vector3(0, -0.006, 0));
    parts.add(parts.square(), "#ef8fa8", material, Vector3.Zero(), 0.6);
    return { material, strokeHeight: -0.008, isPressed: true };
  };
  return { name, note, build };
}

function movingPlate(parts: Parts): Exhibit {
  const plate = CreateBox("plate", { width: TILE, depth: TILE, height: 5e-4 }, parts.scene);
  parts.add(plate, "#7fc4b0", SMOOTH);
  parts.animate = (seconds): void => {
    plate.position.y = 0.003 * Math.sin(6 * seconds);
  };
  return { material: SMOOTH, strokeHeight: -0.001 };
}

export const SHAPE_STATIONS: Station[] = [
  facets("facets", "Without force shading, the force turns in steps.", { ...SMOOTH, creaseAngle: 0 }),
  facets("shaded facets", "The same mesh feels round. Its rims stay sharp.", SMOOTH),
  { name: "seam", note: "Two bodies that cut through each other hold the point together.", build: seam },
  layer("back only", "The point goes down through the pink sheet, and is caught on the way up.", { sides: "back" }),
  { name: "moving plate", note: "Posed once a frame, and felt without steps.", build: movingPlate },
  flat("stick-slip", "The sideways force climbs to 0.9 of the load, then drops to 0.3.", "#b87f5a", {
    staticFriction: 0.9,
    dynamicFriction: 0.3,
  }),
  flat(
    "dent",
    "It gives way round the point, and stiffens as it bottoms out.",
    "#f2d95c",
    { dent: { depth: 0.007, radius: 0.016, recovery: 0.2 } },
    { strokeHeight: -0.009 },
  ),
  layer("pop-through", "The pink sheet gives at 1.2 N.", { popThrough: 1.2 }),
  flat(
    "tap",
    "A ring on impact, in proportion to the speed.",
    "#aab4c2",
    { tap: { strength: 12, frequency: 40, decay: 0.06 } },
    { isPressed: true },
  ),
];

/** A sheet with real ridges, which face up or down. */
function ridged(parts: Parts, size: number, side: 1 | -1): Mesh {
  const subdivisionsX = Math.round((10 * size) / RIDGE.pitch);
  const mesh = CreateGround("ridges", { width: size, height: size, subdivisionsX, subdivisionsY: 4 }, parts.scene);
  const positions = [...(mesh.getVerticesData("position") ?? [])];
  for (let at = 0; at < positions.length; at += 3) {
    positions[at + 1] = (side * RIDGE.height * (1 + Math.cos((2 * Math.PI * positions[at]) / RIDGE.pitch))) / 2;
  }
  if (side < 0) mesh.flipFaces();
  const normals: number[] = [];
  VertexData.ComputeNormals(positions, mesh.getIndices(), normals);
  mesh.setVerticesData("position", positions).setVerticesData("normal", normals);
  return mesh;
}

function rubbing(name: string, isMesh: boolean): Station {
  const { pitch, height } = RIDGE;
  const texture = isMesh
    ? ({ pattern: "mesh", size: pitch } as const)
    : ({ pattern: "waves", size: pitch, height } as const);
  const material = { ...SMOOTH, texture };
  const build = (parts: Parts): Exhibit => {
    const ground = isMesh ? ridged(parts, TILE, 1) : parts.square();
    parts.add(ground, "#8fb4e8", material);
    if (!isMesh) void drawTileRelief(ground, material);
    const block = CreateBox(name, { width: 0.02, depth: 0.02, height: 0.01 }, parts.scene);
    if (isMesh) {
      const sole = ridged(parts, 0.02, -1);
      parts.show(sole, "#e8a15a", new Vector3(0, -0.005, 0));
      sole.parent = block;
    }
    const home = new Vector3(-0.012, 0.009, 0);
    const proxy = Object.assign(parts.add(block, "#e8a15a", material, home.clone()), { graspable: true });
    return { material, held: { proxy, home, gripHeight: 0.016 }, strokeHeight: 0.011 };
  };
  return {
    name,
    note: "Drag the block down and across: its ridges catch in the plate's. Shift + drag twists it out.",
    build,
  };
}

export const RUBBING_STATIONS: Station[] = [rubbing("height maps", false), rubbing("mesh detail", true)];
