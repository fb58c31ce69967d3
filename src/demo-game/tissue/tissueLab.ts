import type { Material } from "@babylonjs/core/Materials/material.js";
import type { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { CreateSphere } from "@babylonjs/core/Meshes/Builders/sphereBuilder.js";
import type { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { createVolumeMesh, HapticProxy } from "babylon-haptics";
import { readScanAsync } from "babylon-haptics/scans";
import { create, createButton, element } from "../hud/element.js";
import { createFileButton } from "../hud/files.js";
import { say } from "../hud/hint.js";
import { createFinish } from "../stage/finish.js";
import { frame } from "../stage/framing.js";
import { type Shell, startShell } from "../stage/shell.js";
import { createStage, type Stage } from "../stage/stage.js";
import { createPhantom, LUMP_RADIUS, type Phantom } from "./phantom.js";

const HINTS = {
  search: "Press on the tissue and drag. The force is greater over the hidden lump. Your last press is your guess.",
  early: "Press where you think the lump is, and then choose the button.",
  scan: "Press on the scan. Higher intensities, such as bone in a CT, are stiffer.",
};
/** Without a GPU, a finer surface could not be drawn in time. */
const SCAN_VOXELS = { plain: 65_536, full: 262_144 };

/** One volume at a time: the phantom, or a scan. It is replaced only once the next has been read. */
class TissueLab {
  private mesh: Mesh | undefined;
  private lastPress: Vector3 | undefined;
  private readonly skin: Material;
  private readonly lump: Mesh;
  private readonly title = create("h2", { id: "volume-name" });
  private readonly isPlastic = create("input", { type: "checkbox", onchange: () => this.setPlasticity() });
  private readonly notes = create("p", { id: "notes", role: "status" });
  private readonly frameChoice = create("div");
  /** Counts the volumes that were asked for, so that a slow scan does not replace a later one. */
  private requests = 0;
  private readonly guess = createButton("The lump is there", () => this.reveal());

  constructor(
    private readonly stage: Stage,
    private readonly shell: Shell,
  ) {
    this.skin = createFinish(stage, "skin", { colour: "#e3a08c", roughness: 0.45 });
    this.lump = CreateSphere("lump", { diameter: 2 * LUMP_RADIUS, segments: 16 }, stage.scene);
    this.lump.material = createFinish(stage, "lump", { colour: "#7a1f3d" });
    const hideAnother = createButton("Hide another", () => this.attempt(this.hideLump(Math.random(), Math.random())));
    element("game").append(
      this.title,
      create("div", { className: "row" }, this.guess, hideAnother),
      create("label", {}, this.isPlastic, " Dents stay, as in clay"),
      createFileButton("Open a scan…", ([file]) => this.attempt(this.openScan(file))),
      create("p", {}, "Or drop a .nii, .nii.gz or .nrrd file here. Nothing is uploaded."),
      this.frameChoice,
      this.notes,
    );
    stage.scene.onBeforeRenderObservable.add(() => {
      const { force, position } = shell.haptics.cursor;
      if (force.length() > 0.1) this.lastPress = position.clone();
    });
  }

  /** The two fractions, from 0 to 1, place it. */
  async hideLump(across: number, along: number): Promise<void> {
    const { voxels, lump } = createPhantom(2 * across - 1, 2 * along - 1);
    this.requests++;
    for (const part of [this.frameChoice, this.notes]) part.replaceChildren();
    await this.show("Find the lump", voxels);
    this.lump.position.copyFrom(lump);
    this.guess.disabled = false;
    say(HINTS.search);
  }

  /** A 4D scan is refused until a frame is chosen, and the refusal says how many it has. */
  private async openScan(file: File): Promise<void> {
    await this.showScan(file).catch((error: Error & { frameCount?: number }) => {
      if (!error.frameCount || error.frameCount === 1) throw error;
      this.offerFrames(file, error.frameCount);
      return this.showScan(file, 0);
    });
  }

  private offerFrames(file: File, count: number): void {
    const box = create("input", { type: "number", id: "frame", min: "1", max: `${count}`, value: "1", required: true });
    box.onchange = (): void => {
      if (box.reportValidity()) this.attempt(this.showScan(file, box.valueAsNumber - 1));
    };
    this.frameChoice.replaceChildren(create("label", {}, "Frame ", box, ` of ${count}`));
  }

  private async showScan(file: File, frame?: number): Promise<void> {
    const request = ++this.requests;
    const notices: string[] = [];
    say(`Reading ${file.name}…`);
    const voxels = await readScanAsync(file, {
      voxels: SCAN_VOXELS[this.stage.isPlain ? "plain" : "full"],
      frame,
      onNotice: (notice) => notices.push(notice),
    });
    if (request !== this.requests) return;
    await this.show(file.name, voxels);
    this.notes.textContent = notices.join(" ");
    if (frame === undefined) this.frameChoice.replaceChildren();
    say(HINTS.scan);
  }

  private async show(name: string, voxels: Phantom["voxels"]): Promise<void> {
    const mesh = createVolumeMesh("tissue", voxels, this.stage.scene);
    this.mesh?.dispose();
    this.mesh = Object.assign(mesh, { material: this.skin });
    this.title.textContent = name;
    this.lastPress = undefined;
    this.guess.disabled = true;
    this.lump.setEnabled(false);
    this.skin.alpha = 1;
    this.setPlasticity();
    frame(this.stage.camera, mesh);
    await this.shell.haptics.whenReadyAsync();
  }

  private setPlasticity(): void {
    const proxy = this.mesh && HapticProxy.Get(this.mesh);
    if (proxy) proxy.volume = { ...proxy.volume, plasticity: this.isPlastic.checked ? 0.9 : 0 };
  }

  private reveal(): void {
    if (!this.lastPress) {
      say(HINTS.early);
      return;
    }
    const { x, z } = this.lastPress.subtract(this.lump.position);
    const miss = Math.hypot(x, z);
    this.lump.setEnabled(true);
    this.skin.alpha = 0.55;
    say(
      `${miss < LUMP_RADIUS ? "Found it" : "Missed"}: your last press was ${(1000 * miss).toFixed(0)} mm from its middle.`,
    );
  }

  private attempt(work: Promise<void>): void {
    work.catch(({ message }: Error) => say(message));
  }
}

export async function startTissueLab(): Promise<void> {
  const stage = createStage(element("view"), {
    isRightHanded: true,
    camera: { beta: 0.85, upperBetaLimit: 3.1 },
    turnsLights: true,
    surroundings: { sky: "#b4b8c0", horizon: "#5a5c64", ground: "#34363c" },
  });
  await new TissueLab(stage, await startShell(stage.scene)).hideLump(Math.random(), Math.random());
}
