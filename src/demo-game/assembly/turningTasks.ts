import type { Material } from "@babylonjs/core/Materials/material.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { HapticProxy } from "babylon-haptics";
import { copyModel, type Models } from "../stage/models.js";
import type { Finishes } from "./finishes.js";
import type { AssemblyTask } from "./task.js";

type Description = ReturnType<AssemblyTask["describe"]>;

/** The models stand on Y, and the lab lays them along X. */
const LYING = Quaternion.RotationAxis(Vector3.Backward(), Math.PI / 2);
const OILED = { preset: "metal", staticFriction: 0.12, dynamicFriction: 0.1 } as const;
/** Metres. The nut starts a whole number of pitches from the bolt's end, where their threads are in step. */
const [PITCH, BOLT_END, NUT_START] = [0.004, -0.05, -0.046];
/** Metres: where the still gear's face and the axle's end are, where the loose gear starts, and how far apart their axes are. */
const [GEAR_FACE, AXLE_END, GEAR_START, AXES_APART] = [-0.02, -0.065, -0.055, 0.036];
const HALF_WIDTH = 0.005;
/** Radians that the loose gear starts turned by. At 0 a tooth meets a gap. */
const OUT_OF_MESH = 0.12;

function lay(mesh: Mesh, material: Material, x: number, y = 0, turn = 0): Mesh {
  mesh.position.set(x, y, 0);
  mesh.rotationQuaternion = Quaternion.RotationAxis(Vector3.Right(), turn).multiply(LYING);
  return Object.assign(mesh, { material });
}

/** Radians about X, from -π to π. */
function turnOf({ rotationQuaternion }: Mesh): number {
  const { y, z } = Vector3.Forward().applyRotationQuaternion(rotationQuaternion as Quaternion);
  return Math.atan2(-y, z);
}

/** A nut is screwed along its bolt by its thread alone. */
export function createNutTask(model: Models, { brass, steel }: Finishes): AssemblyTask {
  const [bolt, nut] = [model("bolt"), model("nut")].map((mesh) => mesh.convertToFlatShadedMesh());
  new HapticProxy(lay(bolt, steel, BOLT_END), { material: OILED });
  new HapticProxy(lay(nut, brass, NUT_START), { material: OILED, graspable: true });
  let turned = 0;
  return {
    meshes: [bolt, nut],
    measure: "Advance",
    part: "nut",
    reset(): void {
      lay(nut, brass, NUT_START);
      turned = 0;
    },
    describe({ cursor }): Description {
      const change = turnOf(nut) - turned;
      turned += Math.atan2(Math.sin(change), Math.cos(change));
      const hint = cursor.grasped
        ? `Shift + drag up or down turns it, by ${1000 * PITCH} mm a turn. Drag without Shift to feel its play.`
        : "Hold the nut. Only its thread keeps it on the bolt.";
      return {
        hint,
        readout: `${(1000 * (nut.position.x - NUT_START)).toFixed(1)} mm in ${(Math.round((50 * turned) / Math.PI) / 100 + 0).toFixed(2)} turns`,
      };
    },
  };
}

/** A gear slides along its axle, and passes the face of a still one only when their teeth are in line. */
export function createGearTask(model: Models, { brass, steel }: Finishes): AssemblyTask {
  const [gear, axle] = [model("gear"), model("axle")].map((mesh) => mesh.convertToFlatShadedMesh());
  const still = lay(copyModel(gear, "still gear"), steel, GEAR_FACE, AXES_APART, Math.PI / 18);
  for (const mesh of [still, lay(axle, steel, AXLE_END)]) new HapticProxy(mesh, { material: OILED });
  new HapticProxy(lay(gear, brass, GEAR_START), { material: OILED, graspable: true });
  return {
    meshes: [gear, axle, still],
    measure: "Turn",
    part: "gear",
    reset: (): void => void lay(gear, brass, GEAR_START, 0, OUT_OF_MESH),
    describe({ cursor }): Description {
      const isInMesh = Vector3.Distance(gear.position, new Vector3(GEAR_FACE, 0, 0)) < HALF_WIDTH;
      const hint = isInMesh
        ? "In mesh. Turn it each way to feel the backlash."
        : cursor.grasped
          ? "If its teeth are in the way, Shift + drag up or down turns it."
          : "Slide the gear along its axle, into mesh with the other.";
      return { hint, readout: `${((180 * turnOf(gear)) / Math.PI).toFixed(1)}°` };
    },
  };
}
