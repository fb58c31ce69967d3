import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { enableHavok } from "../support/physics.js";
import { at, createScene, enabled, eventually, press } from "../support/scenes.js";

test.each(readdirSync("examples"))("a press of 2 mm into %s gives an outward force", async (file) => {
  const scene = readFileSync(`examples/${file}`, "utf8").includes("Havok")
    ? await enableHavok(createScene())
    : createScene();
  await (await import(`../../examples/${file.replace(".ts", "")}.ts`)).default(scene);
  const stage = await enabled(scene);
  const { force } = stage.cursor;
  await press(stage, at(0, 0, 0));
  await eventually(scene, () => force.y > 0.05 && force.y > 0.7 * force.length()).toBe(true);
  expect(stage.errors).toEqual([]);
});
