import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import type { CursorTool, HapticContact, Haptics } from "babylon-haptics";
import { create, createButton, element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { startShell } from "../stage/shell.js";
import { BAR_LENGTH, createHandsScene, GLASS, type HandsScene, PAD_MATERIALS } from "./handsScene.js";
import { MirroredHand } from "./mirroredHand.js";

const SPHERE = { kind: "sphere", radius: 0.005 } as const;
const TASKS = {
  Sphere: "Press and stroke the three tiles. The sphere rolls over the narrow slot, and drops into the wide one.",
  Instrument: "The mallet is the cursor, and is never dropped. Press it on things, and knock the block about.",
  Gripper:
    "Press on the block to pinch it, and drag it into the pale box. Hold H to ease the grip. G opens and closes.",
  "Two fingers":
    "Press on a side of the block, and drag up. A second hand presses on the other side, and friction lifts it.",
  "Two hands on a bar":
    "The blue hand holds one end of the bar. Drag the other. X makes the blue hand let go, or take hold again.",
};
type Task = keyof typeof TASKS;
/** Where the second hand waits while a task has no use for it. */
const ASIDE = new Vector3(-0.17, 0.02, 0.12);
const MOST_LISTED = 4;

function toolFor(task: Task, { mallet }: HandsScene): CursorTool {
  if (task === "Instrument") return { proxy: mallet };
  return task === "Gripper" ? { kind: "gripper", radius: 0.005, opening: 0.075 } : SPHERE;
}

function describe({ mesh, subMeshId, faceId, uv, force }: HapticContact): string {
  const part = mesh?.name === "pad" ? ` (${PAD_MATERIALS[subMeshId]})` : "";
  const place = uv ? `, face ${faceId}, UV ${uv.x.toFixed(2)} ${uv.y.toFixed(2)}` : "";
  return `${mesh?.name ?? "the other hand"}${part}${place}: ${force.length().toFixed(2)} N`;
}

function describeHands({ cursor }: Haptics): string {
  const { contacts, gripForce, fingers, zones } = cursor;
  const lines = contacts.slice(0, MOST_LISTED).map(describe);
  if (contacts.length > MOST_LISTED) lines.push(`and ${contacts.length - MOST_LISTED} more`);
  if (fingers.length > 0) lines.push(`Squeeze: ${gripForce.toFixed(2)} N`);
  if (zones.length > 0) lines.push("In the pale box");
  return lines.join("\n") || "None";
}

/** The second hand takes the bar by its right end, or lets go of it. */
function toggleSecondGrip({ cursors: [, second] }: Haptics, { bar }: HandsScene): void {
  if (second.grasped) {
    second.release();
    second.moveTo(ASIDE, { lifted: true });
  } else if (second.canGrasp(bar)) {
    const end = Vector3.TransformCoordinates(new Vector3(0.45 * BAR_LENGTH, 0, 0), bar.node.computeWorldMatrix(true));
    second.moveTo(end, { lifted: true });
    second.grasp(bar);
    second.moveTo(new Vector3(end.x, Math.max(end.y, 0.04), end.z), { duration: 0.5 });
  }
}

export async function startHandsLab(): Promise<void> {
  const lab = await createHandsScene(element("view"));
  const { scene } = lab.stage;
  const mirrored = new MirroredHand(lab.block);
  const tasks = create(
    "select",
    { id: "task", ariaLabel: "Task" },
    ...Object.keys(TASKS).map((name) => create("option", {}, name)),
  );
  const feelsGlass = create("input", { type: "checkbox", id: "feels-glass", checked: true });
  const isGlassEnabled = create("input", { type: "checkbox", id: "glass-enabled", checked: true });
  const contacts = create("pre", { id: "contacts" });
  const task = (): Task => tasks.value as Task;
  const begin = async (haptics: Haptics): Promise<void> => {
    const [first, second] = haptics.cursors;
    const chosen = task();
    for (const cursor of haptics.cursors) cursor.release();
    lab.reset();
    lab.mallet.node.setEnabled(chosen === "Instrument");
    [first.tool, second.tool] = [toolFor(chosen, lab), SPHERE];
    if (first.isSimulated) first.moveTo(new Vector3(0, 0.09, 0), { lifted: true, rotation: Quaternion.Identity() });
    second.moveTo(ASIDE, { lifted: true });
    await haptics.whenReadyAsync();
    if (chosen !== task() || haptics.deviceState === "stopped") return;
    if (chosen === "Two hands on a bar") toggleSecondGrip(haptics, lab);
    say(TASKS[chosen]);
  };
  const followGlass = ({ cursor }: Haptics): void => {
    cursor.mask = feelsGlass.checked ? ~0 : ~GLASS;
    lab.glass.isEnabled = isGlassEnabled.checked;
    (lab.glass.node as Mesh).visibility = feelsGlass.checked && isGlassEnabled.checked ? 0.5 : 0.15;
  };
  const onEnable = (haptics: Haptics): void => {
    const hoop = lab.hoop.node as Mesh;
    haptics.onZoneEnterObservable.add(() => Object.assign(hoop, { visibility: 0.4 }));
    haptics.onZoneExitObservable.add(() => Object.assign(hoop, { visibility: 0.15 }));
    followGlass(haptics);
    void begin(haptics);
  };
  const shell = await startShell(scene, { haptics: { showCursor: true }, hasSecondHand: true, onEnable });
  const restart = (): void => {
    void begin(shell.haptics);
    element("view").focus();
  };
  tasks.onchange = restart;
  feelsGlass.onchange = isGlassEnabled.onchange = (): void => followGlass(shell.haptics);
  element("view").addEventListener("keydown", ({ code, repeat }) => {
    if (code === "KeyX" && !repeat && task() === "Two hands on a bar") toggleSecondGrip(shell.haptics, lab);
  });
  element("game").append(
    create("div", { className: "controls" }, tasks, createButton("Start again", restart)),
    create(
      "div",
      { className: "controls" },
      create("label", {}, feelsGlass, " Glass in the mask"),
      create("label", {}, isGlassEnabled, " Glass enabled"),
    ),
    create("h2", {}, "Contacts"),
    contacts,
  );
  scene.onBeforeCameraRenderObservable.add(() => {
    const { haptics } = shell;
    if (task() === "Two fingers") mirrored.update(haptics.cursors[0], haptics.cursors[1]);
    contacts.textContent = describeHands(haptics);
  });
}
