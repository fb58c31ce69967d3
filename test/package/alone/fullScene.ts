import "@babylonjs/core/Meshes/instancedMesh.js";
import "@babylonjs/core/Meshes/thinInstanceMesh.js";
import { Animation } from "@babylonjs/core/Animations/animation.js";
import { AnimationGroup } from "@babylonjs/core/Animations/animationGroup.js";
import { Bone } from "@babylonjs/core/Bones/bone.js";
import { Skeleton } from "@babylonjs/core/Bones/skeleton.js";
import { FresnelParameters } from "@babylonjs/core/Materials/fresnelParameters.js";
import { MultiMaterial } from "@babylonjs/core/Materials/multiMaterial.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { PBRMetallicRoughnessMaterial } from "@babylonjs/core/Materials/PBR/pbrMetallicRoughnessMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";
import { Matrix, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { CreateGoldberg } from "@babylonjs/core/Meshes/Builders/goldbergBuilder.js";
import { CreateGround } from "@babylonjs/core/Meshes/Builders/groundBuilder.js";
import { CreateLines } from "@babylonjs/core/Meshes/Builders/linesBuilder.js";
import { SceneSerializer } from "@babylonjs/core/Misc/sceneSerializer.js";
import { MorphTarget } from "@babylonjs/core/Morph/morphTarget.js";
import { MorphTargetManager } from "@babylonjs/core/Morph/morphTargetManager.js";
import { HapticProxy } from "babylon-haptics";

const PIXEL =
  "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

/** A .babylon file, as an object, with each of the parts whose reader Babylon leaves to the app to import. */
export function serializeFullScene(scene) {
  const block = CreateBox("block", {}, scene);
  new HapticProxy(block, { material: { hardness: 0.4 } });
  const standard = new StandardMaterial("standard", scene);
  standard.emissiveFresnelParameters = new FresnelParameters();
  standard.diffuseTexture = new Texture(PIXEL, scene);
  block.material = new MultiMaterial("both", scene);
  block.material.subMaterials = [standard, new PBRMaterial("pbr", scene)];
  block.createInstance("instance");

  const moving = CreateBox("moving", {}, scene);
  moving.material = new PBRMetallicRoughnessMaterial("metal", scene);
  moving.morphTargetManager = new MorphTargetManager(scene);
  moving.morphTargetManager.addTarget(MorphTarget.FromMesh(block));
  moving.skeleton = new Skeleton("skeleton", "skeleton", scene);
  new Bone("bone", moving.skeleton);
  const slide = new Animation("slide", "position.x", 30, Animation.ANIMATIONTYPE_FLOAT);
  slide.setKeys([0, 1].map((value) => ({ frame: 30 * value, value })));
  moving.animations.push(slide);
  moving.createAnimationRange("all", 0, 30);
  new AnimationGroup("group", scene).addTargetedAnimation(slide, moving);

  CreateGround("ground", {}, scene).thinInstanceSetBuffer("matrix", Float32Array.from(Matrix.Identity().m));
  CreateGoldberg("goldberg", {}, scene);
  CreateLines("lines", { points: [Vector3.Zero(), Vector3.One()] }, scene);
  const saved = SceneSerializer.Serialize(scene);
  // As Blender's exporter writes a rigid body, and as Babylon writes a material from its separate library.
  saved.meshes[0].physicsImpostor = 2;
  saved.materials.push({ name: "fur", id: "fur", customType: "BABYLON.FurMaterial" });
  saved.meshes.find(({ name }) => name === "goldberg").materialId = "fur";
  return saved;
}
