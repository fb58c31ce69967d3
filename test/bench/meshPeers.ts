/** Other libraries' nearest-point queries between two meshes. Each has its tree built beforehand, and looks only as far as we do. */
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import "@babylonjs/core/Physics/joinedPhysicsEngineComponent.js";
import { ProximityCastResult } from "@babylonjs/core/Physics/proximityCastResult.js";
import { HavokPlugin } from "@babylonjs/core/Physics/v2/Plugins/havokPlugin.js";
import { PhysicsBody } from "@babylonjs/core/Physics/v2/physicsBody.js";
import "@babylonjs/core/Physics/v2/physicsEngineComponent.js";
import { PhysicsShapeConvexHull, PhysicsShapeMesh } from "@babylonjs/core/Physics/v2/physicsShape.js";
import { Scene } from "@babylonjs/core/scene.js";
import HavokPhysics from "@babylonjs/havok";
import RAPIER from "@dimforge/rapier3d-compat";
import { meshFrom } from "../support/babylonMesh.js";
import { fastestPeerTree, matrixOf } from "../support/peer.js";

/** Metres. */
export const REACH = 0.001;
/** Havok's tolerances are for things of about a metre, so its meshes are made this many times larger. */
const HAVOK_SCALE = 100;
/** Triangles in a leaf of three-mesh-bvh. Between two meshes, smaller ones are slower. */
const LEAF = 10;

async function rapier(pair) {
  await RAPIER.init();
  const world = new RAPIER.World({ x: 0, y: 0, z: 0 });
  const [body, tool] = [pair.body, pair.tool].map((mesh) =>
    world.createCollider(RAPIER.ColliderDesc.trimesh(mesh.positions, mesh.indices)),
  );
  const query = ({ position, rotation }) => {
    tool.setTranslation(new RAPIER.Vector3(...position));
    tool.setRotation(new RAPIER.Quaternion(...rotation));
    return body.contactCollider(tool, REACH)?.distance;
  };
  return { query, dispose: () => world.free() };
}

/** Its query shape must be convex: with a mesh or a container it finds nothing. So it is given the held model's hull. */
async function havok(pair, { havokBinary }) {
  const scene = new Scene(new NullEngine());
  const plugin = new HavokPlugin(true, await HavokPhysics({ wasmBinary: havokBinary, locateFile: (name) => name }));
  scene.enablePhysics(Vector3.Zero(), plugin);
  const [body, tool] = [pair.body, pair.tool].map(({ positions, indices }) =>
    meshFrom(scene, "model", { positions: positions.map((value) => HAVOK_SCALE * value), indices }),
  );
  new PhysicsBody(body, 0, false, scene).shape = new PhysicsShapeMesh(body, scene);
  const terms = {
    shape: new PhysicsShapeConvexHull(tool, scene),
    maxDistance: HAVOK_SCALE * REACH,
    shouldHitTriggers: false,
  };
  const [onTool, onBody] = [new ProximityCastResult(), new ProximityCastResult()];
  scene.getPhysicsEngine()._step(1 / 60);
  const query = ({ position, rotation }) => {
    const pose = { position: Vector3.FromArray(position).scale(HAVOK_SCALE), rotation: Quaternion.FromArray(rotation) };
    plugin.shapeProximity({ ...terms, ...pose }, onTool, onBody);
    return onBody.hasHit ? onBody.hitDistance / HAVOK_SCALE : undefined;
  };
  return { query, dispose: () => scene.getEngine().dispose() };
}

function threeMeshBvh(pair) {
  const body = fastestPeerTree(pair.body, LEAF);
  const { geometry } = pair.tool === pair.body ? body : fastestPeerTree(pair.tool, LEAF);
  return {
    query: (pose) => body.closestPointToGeometry(geometry, matrixOf(pose), {}, {}, 0, REACH)?.distance,
    dispose() {},
  };
}

export const MESH_PEERS = { Rapier: rapier, Havok: havok, "three-mesh-bvh": threeMeshBvh };
