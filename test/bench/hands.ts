import { setTimeout as sleep } from "node:timers/promises";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import { PhysicsShapeType } from "@babylonjs/core/Physics/v2/IPhysicsEnginePlugin.js";
import { PhysicsAggregate } from "@babylonjs/core/Physics/v2/physicsAggregate.js";
import { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";
import { meshFrom } from "../support/babylonMesh.js";
import { box } from "../support/meshes.js";
import { enableHavok } from "../support/physics.js";
import { ease } from "../support/simulate.js";
import { judged, percent, table } from "./report.js";
import { emptyLoopRate } from "./servo.js";

const [WARM_SECONDS, SECONDS] = [8, 10];

/** Two instruments of 10,800 triangles squeeze a Havok block with 2 N, lift it, and carry it round a circle. */
export async function benchHands(program) {
  const scene = await enableHavok(new Scene(new NullEngine()));
  new FreeCamera("camera", new Vector3(0, 0, -1), scene);
  const [floor, block] = [
    [0.6, -0.3, 0],
    [0.04, 0.02, 0.08],
  ].map(([size, y, mass]) => {
    const mesh = Object.assign(CreateBox("box", { size }, scene), { position: new Vector3(0, y, 0) });
    new PhysicsAggregate(mesh, PhysicsShapeType.BOX, { mass });
    return new HapticProxy(mesh, { material: { staticFriction: 0.9, dynamicFriction: 0.9 } });
  });
  const haptics = await enableHaptics(scene, {
    device: ["simulated", "simulated"],
    workspace: { center: Vector3.Zero(), radius: 0.1 },
  });
  for (const cursor of haptics.cursors) {
    cursor.moveTo(new Vector3(cursor === haptics.cursor ? -0.04 : 0.04, 0.02, 0), { rotation: Quaternion.Identity() });
    cursor.tool = { proxy: new HapticProxy(meshFrom(scene, "paddle", box(0.01, 0.02, 0.03, 30))) };
  }
  await haptics.whenReadyAsync();
  const start = performance.now();
  const carry = async (seconds) => {
    for (const end = performance.now() + 1000 * seconds; performance.now() < end; await sleep(16)) {
      const t = (performance.now() - start) / 1000;
      const [apart, lift] = [0.04 - 0.019 * ease(t - 1), ease(t - 2)];
      for (const [i, cursor] of haptics.cursors.entries())
        cursor.moveTo(
          new Vector3((2 * i - 1) * apart + 0.02 * lift * Math.sin(t), 0.02 + lift * (0.06 + 0.02 * Math.cos(t)), 0),
        );
      scene.render();
    }
  };
  await carry(WARM_SECONDS);
  const counts = { ticks: 0, first: 0, last: 0, lowest: 1 };
  haptics.onForceObservable.add(({ time }, { target }) => {
    if (target !== haptics.cursor) return;
    counts.first ||= time;
    counts.last = time;
    counts.ticks++;
    counts.lowest = Math.min(counts.lowest, block.node.position.y - floor.node.position.y - 0.32);
  });
  await carry(SECONDS);
  const { stats } = haptics;
  await haptics.dispose();
  const [rate, emptyRate] = [(counts.ticks - 1) / (counts.last - counts.first), await emptyLoopRate(program)];
  table(`Two hands with an instrument each, carrying a block for ${SECONDS} s (target: 97% of ticks)`, [
    {
      "Servo / empty loop (Hz)": `${rate.toFixed(0)} / ${emptyRate.toFixed(0)}`,
      "Ticks kept": judged("two hands' ticks", percent(rate / emptyRate), rate / emptyRate >= 0.97),
      "Least height of the block (mm)": judged(
        "the carried block",
        (1000 * counts.lowest).toFixed(0),
        counts.lowest > 0.03,
      ),
      "Contacts of one hand (Hz)": stats.contactHz.toFixed(0),
      "Tick, p50 / p99 (µs)": `${stats.tickMicroseconds.p50.toFixed(0)} / ${stats.tickMicroseconds.p99.toFixed(0)}`,
    },
  ]);
}
