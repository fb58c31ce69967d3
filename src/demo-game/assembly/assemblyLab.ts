import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { HapticProxy, type Haptics } from "babylon-haptics";
import couplingUrl from "../../../assets/coupling.glb?url";
import { create, createButton, element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { createFinish } from "../stage/finish.js";
import { loadModels } from "../stage/models.js";
import { startShell } from "../stage/shell.js";
import { createStage, type Stage } from "../stage/stage.js";

const HINTS = {
  free: "Drag the shaft into the hub. It has half a millimetre to spare.",
  holding: "Line it up with the bore. Shift + drag up or down turns its splines.",
  seated: "Seated. While you hold it, marks show the local minima of distance. Red is the least.",
};
/** Metres: where the shaft's nose starts, how far in it is when seated, and where its springs begin. */
const START = { along: -0.02, up: 0.02 };
const SEATED = 0.034;
const CUTOFF = 0.0007;
/** Radians that the splines start out of line by. */
const TWIST = 0.2;

/** In the plane that dragging moves it in, so that a mouse alone gets it home. */
function putShaftBack(shaft: Mesh, { camera }: Stage): void {
  const [right, up] = [Vector3.Right(), Vector3.Up()].map((axis) => camera.getDirection(axis));
  shaft.position.copyFrom(right.scale(START.along).add(up.scale(START.up)));
  shaft.rotationQuaternion = Quaternion.RotationAxis(Vector3.Right(), TWIST);
}

function describeGap({ cursor: { clearance, minima } }: Haptics): string {
  if (minima.length === 0) return `over ${(1000 * CUTOFF).toFixed(1)} mm`;
  return `${(1000 * clearance).toFixed(2)} mm, ${minima.length} ${minima.length === 1 ? "minimum" : "minima"}`;
}

export async function startAssemblyLab(): Promise<void> {
  const stage = createStage(element("view"), {
    isRightHanded: true,
    camera: { beta: 1.25, radius: 0.2, lowerRadiusLimit: 0.08 },
    surroundings: { sky: "#c4cad4", horizon: "#70747e", ground: "#3a3c42" },
  });
  const { scene, camera } = stage;
  camera.target.x = -0.03;
  const model = await loadModels(stage, couplingUrl);
  const [shaft, hub] = [model("shaft"), model("hub")];
  shaft.material = createFinish(stage, "brass", { colour: "#e0b25c", roughness: 0.4, isMetal: true });
  hub.material = Object.assign(createFinish(stage, "glass", { colour: "#7fb8e6", roughness: 0.3 }), { alpha: 0.4 });
  putShaftBack(shaft, stage);
  new HapticProxy(hub, { material: "metal" });
  new HapticProxy(shaft, { material: "metal", graspable: true, contact: "lmd", cutoff: CUTOFF });

  const shell = await startShell(scene);
  const gap = create("output", { id: "clearance" });
  const drawsMinima = create("input", { type: "checkbox", checked: true });
  const reset = createButton("Put the shaft back", () => {
    shell.haptics.cursor.release();
    putShaftBack(shaft, stage);
  });
  element("game").append(
    create("h2", {}, "Clearance", gap),
    create("div", { className: "controls" }, reset, create("label", {}, drawsMinima, " Draw the minima")),
    create("p", {}, "When the hub holds the shaft back, a pale copy shows where your hand has gone."),
  );
  await shell.haptics.whenReadyAsync();
  scene.onBeforeCameraRenderObservable.add(() => {
    const { haptics } = shell;
    const { x, y, z } = shaft.position;
    haptics.overlays.minima = drawsMinima.checked;
    gap.textContent = haptics.cursor.grasped ? describeGap(haptics) : "hold the shaft";
    if (x > SEATED && Math.hypot(y, z) < 4 * CUTOFF) say(HINTS.seated);
    else say(haptics.cursor.grasped ? HINTS.holding : HINTS.free);
  });
}
