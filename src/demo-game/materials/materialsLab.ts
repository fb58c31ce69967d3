import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { TransformNode } from "@babylonjs/core/Meshes/transformNode.js";
import type { Scene } from "@babylonjs/core/scene.js";
import type { HapticEffect, Haptics } from "babylon-haptics";
import { element } from "../hud/element.js";
import { say } from "../hud/hint.js";
import { startShell } from "../stage/shell.js";
import { createStage } from "../stage/stage.js";
import { describe } from "./describe.js";
import { EFFECT_STATIONS } from "./effectStations.js";
import { Parts, TILE } from "./parts.js";
import { playScript } from "./script.js";
import { RUBBING_STATIONS, SHAPE_STATIONS } from "./shapeStations.js";
import type { Exhibit, Station } from "./station.js";
import { PRESET_STATIONS, TEXTURE_STATIONS } from "./surfaceStations.js";

const SHELVES: Record<string, Station[]> = {
  Presets: PRESET_STATIONS,
  Textures: TEXTURE_STATIONS,
  "Shape and give": SHAPE_STATIONS,
  Effects: EFFECT_STATIONS,
  "Two objects": RUBBING_STATIONS,
};
const COLUMNS = 5;
/** Metres from one station to the next. */
const PITCH = { across: 1.25 * TILE, deep: 1.55 * TILE };

interface Placed {
  readonly station: Station;
  readonly parts: Parts;
  readonly exhibit: Exhibit;
  readonly effect: HapticEffect | undefined;
}

function layOut(stations: Station[], scene: Scene, haptics: Haptics): Placed[] {
  const [columns, rows] = [Math.min(COLUMNS, stations.length), Math.ceil(stations.length / COLUMNS)];
  return stations.map((station, i) => {
    const node = new TransformNode(station.name, scene);
    node.position.set(
      PITCH.across * ((i % COLUMNS) - (columns - 1) / 2),
      0,
      PITCH.deep * ((rows - 1) / 2 - Math.floor(i / COLUMNS)),
    );
    const parts = new Parts(node);
    const exhibit = station.build(parts);
    parts.label();
    return { station, parts, exhibit, effect: exhibit.effect && haptics.addEffect(exhibit.effect) };
  });
}

export async function startMaterialsLab(): Promise<void> {
  const canvas = element<HTMLCanvasElement>("view");
  const { scene, camera } = createStage(canvas);
  const [shelf, chosen] = ["shelf", "station"].map((id) => element<HTMLSelectElement>(id));
  const play = element<HTMLButtonElement>("play");
  let placed: Placed[] = [];

  const choose = (index: number): void => {
    chosen.selectedIndex = index;
    element("note").textContent = placed[index].station.note;
    element("code").textContent = describe(placed[index].exhibit);
  };
  const whileBusy = async (work: () => Promise<void>): Promise<void> => {
    shelf.disabled = play.disabled = true;
    await work().catch((error: Error) => say(error.message));
    shelf.disabled = play.disabled = false;
  };
  const showShelf = async (haptics: Haptics): Promise<void> => {
    say("Laying out the samples…");
    for (const { parts, effect } of placed) {
      effect?.dispose();
      parts.node.dispose(false, true);
    }
    placed = layOut(SHELVES[shelf.value], scene, haptics);
    const width = PITCH.across * Math.min(COLUMNS, placed.length + 1);
    Object.assign(camera, {
      beta: 0.75,
      radius: Math.max(1.1 * width, (1.45 * width * canvas.clientHeight) / canvas.clientWidth),
    });
    chosen.replaceChildren(...placed.map(({ station }) => new Option(station.name)));
    choose(0);
    await haptics.whenReadyAsync();
    say("Press on a sample and drag across it. The wheel presses harder.");
  };
  const onEnable = (haptics: Haptics): void => {
    for (const observable of [haptics.onContactBeginObservable, haptics.onGraspObservable]) {
      observable.add((proxy) => {
        const index = placed.findIndex(({ parts }) => parts.proxies.includes(proxy));
        if (index >= 0 && !play.disabled) choose(index);
      });
    }
    void whileBusy(() => showShelf(haptics));
  };

  shelf.replaceChildren(...Object.keys(SHELVES).map((name) => new Option(name)));
  // With the simulated device, one scene unit is a metre at the hand, so textures are drawn at the size that they are felt.
  const workspace = { center: Vector3.Zero(), radius: 0.1 };
  const shell = await startShell(scene, { haptics: { workspace }, onEnable, plotsByAxis: true });
  const { readouts } = shell;
  shelf.addEventListener("change", () => whileBusy(() => showShelf(shell.haptics)));
  chosen.addEventListener("change", () => choose(chosen.selectedIndex));
  play.addEventListener("click", () => {
    const { parts, exhibit } = placed[chosen.selectedIndex];
    void whileBusy(async () => {
      readouts.isHeld = false;
      await playScript(shell.haptics, parts, exhibit);
      readouts.isHeld = true;
    });
  });
  canvas.addEventListener("pointerdown", () => Object.assign(readouts, { isHeld: false }));
  canvas.addEventListener("keydown", () => Object.assign(readouts, { isHeld: false }));
  scene.onBeforeAnimationsObservable.add(() => {
    for (const { parts } of placed) parts.animate(performance.now() / 1000);
  });
}
