import { HapticProxy } from "babylon-haptics";
import { expect, test, vi } from "vitest";
import { GamepadControl } from "../../src/plugin/babylon/input/gamepadControl.js";
import { at, createCube, createScene, enabled, moveAndWait, play } from "../support/scenes.js";

test("a pad's trigger closes a gripper as far as it is pulled, and is no button then", async () => {
  const scene = createScene();
  new HapticProxy(createCube(scene, "block", 0.02, at(0, 0, 0)));
  const { cursor } = await enabled(scene, { tool: { kind: "gripper", radius: 0.002, opening: 0.04 } });
  await moveAndWait(scene, cursor, at(0, 0.001, 0));
  const pad = { connected: true, axes: [], buttons: [] };
  vi.stubGlobal("navigator", { getGamepads: () => [pad] });
  const onButton = vi.fn();
  const control = new GamepadControl({}, cursor, onButton);
  // The fingers meet the block 24 mm apart, and each is on a spring of 500 N/m.
  for (const [value, newtons] of [
    [0.25, 0],
    [0.5, 1],
    [0.6, 2],
    [0, 0],
  ]) {
    pad.buttons[7] = { value, pressed: value > 0 };
    control.update();
    await play(scene, 400);
    expect(cursor.gripForce).toBeCloseTo(newtons, 2);
  }
  expect(onButton).not.toHaveBeenCalled();
});
