import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { ImportMeshAsync } from "@babylonjs/core/Loading/sceneLoader.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import "@babylonjs/loaders/glTF/2.0/glTFLoader.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** What a user writes: loads two dense models, and presses one 4 mm into the bottom of the other. */
export async function pressSpoonIntoCup(engine, cupFile, spoonFile, createWorker) {
  const scene = new Scene(engine);
  new FreeCamera("camera", new Vector3(0, 5, 0), scene);
  const load = async (file) => (await ImportMeshAsync(file, scene, { pluginExtension: ".glb" })).meshes;
  const [[cup], [root, spoon]] = [await load(cupFile), await load(spoonFile)];
  root.position.y = 0.2;
  spoon.rotation = new Vector3(Math.PI / 2, 0, 0);

  const haptics = await enableHaptics(scene, { workspace: { center: Vector3.Zero(), radius: 0.1 }, createWorker });
  new HapticProxy(cup, { material: "ceramic" });
  const held = new HapticProxy(root, { graspable: true });
  await haptics.whenReadyAsync();

  const { cursor } = haptics;
  const until = async (isDone) => {
    const end = Date.now() + 30_000;
    for (scene.render(); !isDone(); scene.render()) {
      if (Date.now() > end) throw new Error(`gave up waiting for ${isDone}`);
      await new Promise((resolve) => setTimeout(resolve, 16));
    }
  };
  const lowest = () => root.getHierarchyBoundingVectors().min.y;
  cursor.moveTo(new Vector3(0, lowest(), 0));
  cursor.grasp(held);
  cursor.moveTo(new Vector3(0, -0.01, 0), { duration: 1 });
  await until(() => cursor.devicePosition.y < -0.0099);
  const target = cursor.position.add(new Vector3(0, -0.004, 0));
  cursor.moveTo(target);
  await until(() => Vector3.Distance(cursor.devicePosition, target) < 1e-6);
  // A stall of a busy machine cuts the force, which then ramps back.
  const forces = [];
  await until(
    () =>
      forces.push(cursor.force.y) > 5 &&
      forces.slice(-5).every((own) => own > 0 && Math.abs(own - forces.at(-1)) < 0.02),
  );
  const force = cursor.force.asArray();
  // A busy machine spoils some seconds, but a loop that sleeps on a coarse timer never gets there.
  if (createWorker) await until(() => haptics.stats.servoHz > 950);
  const result = { force, lowest: lowest(), triangles: spoon.getTotalIndices() / 3 };
  await haptics.dispose();
  engine.dispose();
  return result;
}
