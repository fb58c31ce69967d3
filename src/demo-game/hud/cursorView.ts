import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Matrix, Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateCylinder } from "@babylonjs/core/Meshes/Builders/cylinderBuilder.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { HapticProxy, type Haptics } from "babylon-haptics";

/** Lengths are metres at the hand, like the plugin's own line. */
const LINE_LENGTH = 0.1;
const ARROW_PER_NEWTON = 0.016;
const ON_TOP = 1;

function paint(mesh: Mesh, colour: string, alpha: number, parent: TransformNode, onTop: boolean): Mesh {
  const material = new StandardMaterial(mesh.name, mesh.getScene());
  material.diffuseColor = Color3.FromHexString(colour).scale(0.4);
  material.emissiveColor = Color3.FromHexString(colour).scale(0.7);
  material.specularColor = Color3.Black();
  material.alpha = alpha;
  return Object.assign(mesh, { material, parent, isPickable: false, renderingGroupId: onTop ? ON_TOP : 0 });
}

/** Draws the tool where surfaces hold it, a ghost where the device is, and the force as an arrow. */
export class CursorView {
  /** A game that has its own pointer clears this, and only the arrow is drawn. */
  showsTool = true;
  private readonly tool: TransformNode;
  private readonly device: TransformNode;
  private readonly arrow: TransformNode;
  private readonly shaft: Mesh;
  private readonly arrowStem: Mesh;
  private readonly arrowHead: Mesh;
  /** A copy of what is held, carried by the device. */
  private readonly carrier: TransformNode;
  private readonly ghostMaterial: Mesh["material"];

  constructor(scene: Scene) {
    [this.tool, this.device, this.arrow, this.carrier] = ["tool", "device", "force", "ghost"].map((name) =>
      Object.assign(new TransformNode(name, scene), { rotationQuaternion: new Quaternion() }),
    );
    paint(CreateSphere("tip", { diameter: 0.003, segments: 8 }, scene), "#ffffff", 1, this.tool, false);
    const handle = paint(
      CreateSphere("handle", { diameter: 0.005, segments: 8 }, scene),
      "#7fd4ff",
      0.35,
      this.device,
      true,
    );
    this.ghostMaterial = handle.material;
    this.shaft = paint(
      CreateCylinder("shaft", { height: LINE_LENGTH, diameter: 0.0012 }, scene),
      "#ffffff",
      1,
      this.tool,
      false,
    );
    this.shaft.rotation.x = Math.PI / 2;
    this.shaft.position.z = -LINE_LENGTH / 2;
    this.arrowStem = paint(
      CreateCylinder("stem", { height: 1, diameter: 0.0018 }, scene),
      "#ff7a45",
      1,
      this.arrow,
      true,
    );
    const head = CreateCylinder("head", { height: 0.008, diameterTop: 0, diameterBottom: 0.0055 }, scene);
    this.arrowHead = paint(head, "#ff7a45", 1, this.arrow, true);
    // They are no part of the scene, to the Inspector or to whatever saves it.
    for (const node of [this.tool, this.device, this.arrow, this.carrier]) {
      Object.assign(node, { doNotSerialize: true, reservedDataStore: { hidden: true } });
    }
  }

  watch(haptics: Haptics): void {
    haptics.onGraspObservable.add(
      ({ node }, { target }) => target === haptics.cursor && node instanceof Mesh && this.carry(node, haptics),
    );
    haptics.onReleaseObservable.add((_, { target }) => {
      if (target === haptics.cursor) for (const ghost of this.carrier.getChildren()) ghost.dispose();
    });
  }

  update({ cursor, workspaceScale, showCursor }: Haptics): void {
    const { tool, device, arrow, carrier } = this;
    for (const node of [tool, device, arrow]) node.scaling.setAll(workspaceScale);
    for (const node of [tool, arrow]) node.position.copyFrom(cursor.position);
    for (const node of [device, carrier]) {
      node.position.copyFrom(cursor.devicePosition);
      node.rotationQuaternion?.copyFrom(cursor.deviceRotation);
    }
    tool.rotationQuaternion?.copyFrom(cursor.rotation);
    for (const node of [tool, device]) node.setEnabled(this.showsTool && !showCursor);
    this.shaft.setEnabled(cursor.tool === "line" && !cursor.grasped);
    const newtons = cursor.force.length();
    carrier.setEnabled(this.showsTool && newtons > 0.3);
    arrow.setEnabled(newtons > 0.05);
    if (newtons === 0) return;
    Quaternion.FromUnitVectorsToRef(
      Vector3.UpReadOnly,
      cursor.force.normalizeToNew(),
      arrow.rotationQuaternion as Quaternion,
    );
    this.arrowStem.scaling.y = this.arrowHead.position.y = ARROW_PER_NEWTON * newtons;
    this.arrowStem.position.y = this.arrowStem.scaling.y / 2;
  }

  /** The ghost is to the device as the mesh is to its grip. */
  private carry(mesh: Mesh, haptics: Haptics): void {
    const { cursor } = haptics;
    const coarsest = mesh.getLODLevels()[0]?.mesh ?? mesh;
    const ghost = coarsest.clone("ghost", null, true, false);
    HapticProxy.Get(ghost)?.dispose();
    Object.assign(ghost, { material: this.ghostMaterial, isPickable: false, parent: this.carrier });
    const scene = mesh.getScene();
    const observer = scene.onBeforeRenderObservable.add(() => {
      const grip = Matrix.Compose(Vector3.OneReadOnly, cursor.rotation, cursor.position);
      mesh.computeWorldMatrix(true).multiply(grip.invert()).decomposeToTransformNode(ghost);
    });
    ghost.onDisposeObservable.add(() => observer.remove());
  }
}
