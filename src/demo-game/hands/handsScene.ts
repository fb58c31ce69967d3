import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { HapticProxy } from "babylon-haptics";
import { createFinish } from "../stage/finish.js";
import { enablePhysics } from "../stage/physics.js";
import { createStage, type Stage } from "../stage/stage.js";

/** The collision group of the glass. */
export const GLASS = 2;
/** Metres. */
export const BLOCK_SIZE = 0.036;
export const BAR_LENGTH = 0.16;
/** What the pad's sub-meshes are made of, from left to right. */
export const PAD_MATERIALS = ["ice", "wood", "rubber"] as const;
const PAD_COLOURS = ["#bfe3f2", "#b98a55", "#3c3f45"];
const BLOCK_HOME = new Vector3(0, BLOCK_SIZE / 2, 0);
const BAR_HOME = new Vector3(0, 0.008, 0.115);

export interface HandsScene {
  readonly stage: Stage;
  readonly block: HapticProxy;
  readonly bar: HapticProxy;
  readonly mallet: HapticProxy;
  readonly glass: HapticProxy;
  /** A zone over the table. */
  readonly hoop: HapticProxy;
  /** Puts the block and the bar back, at rest. */
  reset(): void;
}

function createBlock(stage: Stage, name: string, size: number[], position: number[], colour: string): Mesh {
  const [width, height, depth] = size;
  const mesh = CreateBox(name, { width, height, depth }, stage.scene);
  mesh.position.fromArray(position);
  mesh.material = createFinish(stage, name, { colour });
  return mesh;
}

/** One mesh of three tiles, each a sub-mesh, with a slot of 6 mm and one of 14 mm between them. */
function createPad(stage: Stage): Mesh {
  const tiles = [-0.066, 0, 0.074].map((x, i) =>
    createBlock(stage, PAD_MATERIALS[i], [0.06, 0.01, 0.05], [x, 0.005, -0.075], PAD_COLOURS[i]),
  );
  const finishes = Object.assign(new MultiMaterial("pad", stage.scene), {
    subMaterials: tiles.map(({ material }) => material),
  });
  const pad = Mesh.MergeMeshes(tiles, true, false, undefined, true) as Mesh;
  for (const [i, subMesh] of pad.subMeshes.entries()) subMesh.materialIndex = i;
  return Object.assign(pad, { name: "pad", material: finishes });
}

/** Its origin is the middle of its head, and its handle runs back along -Z. */
function createMallet(stage: Stage): Mesh {
  const head = CreateCylinder("head", { height: 0.034, diameter: 0.018, tessellation: 24 }, stage.scene);
  head.rotation.z = Math.PI / 2;
  const handle = CreateCylinder("handle", { height: 0.08, diameter: 0.005, tessellation: 12 }, stage.scene);
  handle.rotation.x = -Math.PI / 4;
  handle.position.set(0, 0.028, -0.028);
  const mallet = Mesh.MergeMeshes([head, handle]) as Mesh;
  return Object.assign(mallet, { name: "mallet", material: createFinish(stage, "mallet", { colour: "#d9534f" }) });
}

function putAt(mesh: Mesh, home: Vector3): void {
  const body = mesh.physicsBody;
  mesh.position.copyFrom(home);
  mesh.rotationQuaternion = Quaternion.Identity();
  if (!body) return;
  body.disablePreStep = false;
  body.setLinearVelocity(Vector3.Zero());
  body.setAngularVelocity(Vector3.Zero());
  mesh.getScene().onAfterPhysicsObservable.addOnce(() => Object.assign(body, { disablePreStep: true }));
}

/** A table with something for each kind of tool, in metres. */
export async function createHandsScene(canvas: HTMLCanvasElement): Promise<HandsScene> {
  const stage = createStage(canvas, { camera: { alpha: -1.2, beta: 1.1, radius: 0.39 } });
  stage.camera.target.y = 0.03;
  await enablePhysics(stage.scene);
  const table = createBlock(stage, "table", [0.44, 0.02, 0.3], [0, -0.01, 0], "#6f7783");
  const block = createBlock(stage, "block", [BLOCK_SIZE, BLOCK_SIZE, BLOCK_SIZE], BLOCK_HOME.asArray(), "#e9a23b");
  const bar = createBlock(stage, "bar", [BAR_LENGTH, 0.016, 0.016], BAR_HOME.asArray(), "#5fb36b");
  const glass = createBlock(stage, "glass", [0.06, 0.004, 0.07], [-0.11, 0.025, 0], "#9fd3ff");
  // In the plane that dragging moves the block in, so that a mouse alone gets it there.
  const hoop = createBlock(stage, "hoop", [0.06, 0.06, 0.06], [0.08, 0.07, 0.055], "#ffffff");
  const [pad, mallet] = [createPad(stage), createMallet(stage)];
  [glass.visibility, hoop.visibility, table.receiveShadows] = [0.5, 0.15, true];
  for (const mesh of [block, bar, mallet]) stage.castShadow(mesh);
  new PhysicsAggregate(table, PhysicsShapeType.BOX, { mass: 0 });
  new PhysicsAggregate(pad, PhysicsShapeType.MESH, { mass: 0 });
  new PhysicsAggregate(block, PhysicsShapeType.BOX, { mass: 0.06 });
  new PhysicsAggregate(bar, PhysicsShapeType.BOX, { mass: 0.1 });
  new HapticProxy(table, { material: "plastic" });
  new HapticProxy(pad, { subMeshMaterials: PAD_MATERIALS });
  mallet.setEnabled(false);
  return {
    stage,
    block: new HapticProxy(block, { material: { staticFriction: 0.9, dynamicFriction: 0.8 } }),
    bar: new HapticProxy(bar, { graspable: true }),
    mallet: new HapticProxy(mallet, { mass: 0.03 }),
    glass: new HapticProxy(glass, { material: "glass", group: GLASS }),
    hoop: new HapticProxy(hoop, { material: { sides: "none" } }),
    reset: (): void => {
      putAt(block, BLOCK_HOME);
      putAt(bar, BAR_HOME);
    },
  };
}
