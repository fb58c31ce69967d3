import couplingUrl from "../../../assets/coupling.glb?url";
import fitsUrl from "../../../assets/fits.glb?url";
import { create, createButton, element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { loadModels } from "../stage/models.js";
import { startShell } from "../stage/shell.js";
import { createStage } from "../stage/stage.js";
import { createFinishes } from "./finishes.js";
import { createSplineTask } from "./splineTask.js";
import type { AssemblyTask } from "./task.js";
import { createGearTask, createNutTask } from "./turningTasks.js";

export async function startAssemblyLab(): Promise<void> {
  const stage = createStage(element("view"), {
    isRightHanded: true,
    camera: { beta: 1.25, radius: 0.2, lowerRadiusLimit: 0.08 },
    surroundings: { sky: "#c4cad4", horizon: "#70747e", ground: "#3a3c42" },
  });
  const { scene, camera } = stage;
  camera.target.x = -0.03;
  const [coupling, fits] = [await loadModels(stage, couplingUrl), await loadModels(stage, fitsUrl)];
  const finishes = createFinishes(stage);
  const tasks: Record<string, AssemblyTask> = {
    "Splined shaft": createSplineTask(coupling, finishes, camera),
    "Nut and bolt": createNutTask(fits, finishes),
    Gears: createGearTask(fits, finishes),
  };
  const choice = create(
    "select",
    { id: "task", ariaLabel: "Task" },
    ...Object.keys(tasks).map((name) => create("option", {}, name)),
  );
  const [measure, readout] = [create("span", {}), create("output", { id: "clearance" })];
  const drawsMinima = create("input", { type: "checkbox", checked: true });
  const minimaLabel = create("label", {}, drawsMinima, " Draw the minima");
  const reset = createButton("", () => restart());
  const show = (): void => {
    const chosen = tasks[choice.value];
    for (const task of Object.values(tasks)) for (const mesh of task.meshes) mesh.setEnabled(task === chosen);
    chosen.reset();
    measure.textContent = chosen.measure;
    reset.textContent = `Put the ${chosen.part} back`;
    minimaLabel.style.display = chosen.part === "shaft" ? "" : "none";
  };
  show();

  const shell = await startShell(scene);
  const restart = (): void => {
    shell.haptics.cursor.release();
    show();
    element("view").focus();
  };
  choice.onchange = restart;
  element("game").append(
    create("div", { className: "controls" }, choice, reset),
    create("h2", {}, measure, readout),
    create("div", { className: "controls" }, minimaLabel),
    create("p", {}, "When a part is held back, a pale copy shows where your hand has gone."),
  );
  await shell.haptics.whenReadyAsync();
  scene.onBeforeCameraRenderObservable.add(() => {
    const { haptics } = shell;
    const described = tasks[choice.value].describe(haptics);
    haptics.overlays.minima = drawsMinima.checked;
    readout.textContent = described.readout;
    say(described.hint);
  });
}
