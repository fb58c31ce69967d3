import { CreateBox } from "@babylonjs/core/Meshes/Builders/boxBuilder.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { enableHaptics, HapticProxy } from "babylon-haptics";

/** The cursor passes through the lid. Touch the table inside the pale zone, and the lid becomes solid. */
export default async function run(scene: Scene): Promise<void> {
  const haptics = await enableHaptics(scene);
  const LID = 2;

  const table = CreateBox("table", { width: 0.4, height: 0.02, depth: 0.3 }, scene);
  table.position.y = -0.01;
  new HapticProxy(table);
  const lid = CreateBox("lid", { width: 0.08, height: 0.004, depth: 0.08 }, scene);
  lid.position.set(-0.1, 0.03, 0);
  lid.visibility = 0.4;
  new HapticProxy(lid, { group: LID });
  haptics.cursor.mask = ~LID;

  const zone = CreateBox("zone", { size: 0.06 }, scene);
  zone.position.x = 0.1;
  zone.visibility = 0.2;
  const trigger = new HapticProxy(zone, { material: { sides: "none" } });
  haptics.onZoneEnterObservable.add(() => {
    haptics.cursor.mask |= LID;
    lid.visibility = 1;
    trigger.isEnabled = false;
  });

  await haptics.whenReadyAsync();
}
