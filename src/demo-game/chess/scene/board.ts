import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { VertexData } from "@babylonjs/core/Meshes/mesh.vertexData.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { HapticProxy } from "babylon-haptics";
import { createFinish } from "../../stage/finish.js";
import type { Stage } from "../../stage/stage.js";
import { BORDER, FIELD, TABLE_TOP } from "./squares.js";
import { paintCloth, paintField, paintFrame } from "./surfaces.js";

export type SetStage = Pick<Stage, "scene" | "isPlain" | "castShadow">;

/** Metres by which the frame stands above the squares. */
export const RIM = 0.003;
/** The frame's section: metres out from the squares, and up. */
const MOULDING = [
  [0, 0],
  [0.003, RIM],
  [BORDER - 0.007, RIM],
  [BORDER - 0.003, RIM - 0.0015],
  [BORDER, RIM - 0.006],
  [BORDER, TABLE_TOP],
];
const TABLE = { diameter: 1.7, height: 0.04, tessellation: 48 };
/** Metres at the hand. A held piece feels nothing under 0.1 mm. */
const GRAIN_HEIGHT = 0.00015;
const FIXED = { mass: 0, friction: 0.7, restitution: 0.15 };

/** Four mitred lengths of moulding, with flat faces. */
function createFrame(scene: Scene): Mesh {
  const [positions, uvs, indices, normals]: number[][] = [[], [], [], []];
  for (const [x, z] of [
    [0, 1],
    [1, 0],
    [0, -1],
    [-1, 0],
  ]) {
    for (let face = 1; face < MOULDING.length; face++) {
      const first = positions.length / 3;
      for (const [out, up] of MOULDING.slice(face - 1, face + 1)) {
        const reach = FIELD / 2 + out;
        for (const end of [-1, 1]) {
          positions.push(reach * (x + end * z), up, reach * (z - end * x));
          uvs.push(0.5 + (end * reach) / (FIELD + 2 * BORDER), (out + Math.max(0, -up)) / (BORDER - TABLE_TOP));
        }
      }
      indices.push(first, first + 1, first + 2, first + 2, first + 1, first + 3);
    }
  }
  VertexData.ComputeNormals(positions, indices, normals);
  const frame = new Mesh("frame", scene);
  Object.assign(new VertexData(), { positions, uvs, indices, normals }).applyToMesh(frame);
  return frame;
}

/** The squares, their frame and the table: drawn, felt, and solid to Havok. */
export function createBoard(stage: SetStage): void {
  const { scene } = stage;
  const { texture, heights } = paintField(scene);
  const field = CreateGround("board", { width: FIELD, height: FIELD }, scene);
  field.material = createFinish(stage, "veneer", { texture, roughness: 0.42 });
  const slab = { extents: new Vector3(FIELD, -TABLE_TOP, FIELD), center: new Vector3(0, TABLE_TOP / 2, 0) };
  new PhysicsAggregate(field, PhysicsShapeType.BOX, { ...FIXED, ...slab });
  const grain = { texture: { image: heights, height: GRAIN_HEIGHT }, frictionMap: { image: heights, low: 0.3 } };
  new HapticProxy(field, { material: { preset: "wood", ...grain } });

  const frame = createFrame(scene);
  const inlay = MOULDING[1][0] / (BORDER - TABLE_TOP);
  frame.material = createFinish(stage, "moulding", { texture: paintFrame(scene, inlay), roughness: 0.38 });
  new PhysicsAggregate(frame, PhysicsShapeType.MESH, FIXED);
  new HapticProxy(frame, { material: { preset: "wood", creaseAngle: 0 } });
  stage.castShadow(frame);

  const table = CreateCylinder("table", TABLE, scene);
  table.position.y = TABLE_TOP - TABLE.height / 2;
  table.material = createFinish(stage, "cloth", { texture: paintCloth(scene), roughness: 1 });
  new PhysicsAggregate(table, PhysicsShapeType.CYLINDER, { ...FIXED, restitution: 0 });
  new HapticProxy(table, { material: "felt" });
  for (const mesh of [field, frame, table]) mesh.receiveShadows = true;
}
