/// <reference types="vite/client" />
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import type { Scene } from "@babylonjs/core/scene.js";
import { HapticProxy } from "babylon-haptics";
import { create, element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { startShell } from "../stage/shell.js";
import { createStage } from "../stage/stage.js";

const PROGRAMS = import.meta.glob<(scene: Scene) => Promise<void>>("../../../examples/*.ts", { import: "default" });
const SOURCES = import.meta.glob<string>("../../../examples/*.ts", { query: "?raw", import: "default", eager: true });

const nameOf = (path: string): string => path.replace(/.*\/|\.ts$/g, "");

/** Runs the example that the address names, beside its code. */
export async function startExamples(): Promise<void> {
  const paths = Object.keys(PROGRAMS).sort();
  const address = new URL(location.href);
  const path = paths.find((own) => nameOf(own) === address.searchParams.get("example")) ?? paths[0];
  const options = paths.map((own) => create("option", { selected: own === path }, nameOf(own)));
  const list = create("select", { ariaLabel: "Example" }, ...options);
  list.onchange = (): void => {
    address.searchParams.set("example", list.value);
    location.assign(address);
  };
  const source = SOURCES[path].replace(/^import .*\n/gm, "").trim();
  element("game").append(create("div", { className: "row" }, list), create("pre", { id: "source" }, source));

  const { scene } = createStage(element("view"));
  const clay = { diffuseColor: Color3.FromHexString("#8a6f52"), specularColor: Color3.Gray().scale(0.3) };
  scene.defaultMaterial = Object.assign(new StandardMaterial("clay", scene), clay);
  if (source.includes("Havok")) await (await import("../stage/physics.js")).enablePhysics(scene);
  const program = await PROGRAMS[path]();
  let runs = 0;
  // A change of device replaces the haptics, with whatever the example added to them, so it is run again from the start.
  const onEnable = (): void => {
    const run = ++runs;
    for (const mesh of scene.meshes.filter((own) => HapticProxy.Get(own))) mesh.dispose();
    void program(scene)
      .then(
        () => /\/\*\* (.*) \*\//.exec(source)?.[1] ?? "",
        (error: Error) => `The example could not run: ${error.message}`,
      )
      .then((hint) => run === runs && say(hint));
  };
  await startShell(scene, { onEnable, hasSecondHand: source.includes("haptics.cursors") });
}
