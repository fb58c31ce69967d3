import type { Node } from "@babylonjs/core/node.js";
import { HapticProxy, type Haptics } from "babylon-haptics";
import { type LoadedModel, loadModelAsync, MAX_MODEL_BYTES } from "babylon-haptics/models";
import cupUrl from "../../../assets/cup.glb?url";
import { create, createButton, element } from "../hud/element.js";
import { createFileButton, saveFile } from "../hud/files.js";
import { say } from "../hud/hint.js";
import { download } from "../stage/download.js";
import { createFinish } from "../stage/finish.js";
import { frame } from "../stage/framing.js";
import { type Shell, startShell } from "../stage/shell.js";
import { createStage, type Stage } from "../stage/stage.js";
import { serveDecodersLocally } from "./decoders.js";
import { EXPORTERS } from "./exporting.js";
import { describeTuning } from "./tuning.js";
import { askToDiscard, guardUnload } from "./unsavedWork.js";

const MODEL = /\.(glb|gltf|obj|stl|babylon)$/i;
const BAKED = /\.bhbake$/i;
const HINTS = {
  felt: "Press on the model to feel it. Tune it in the Inspector, or drop in your own.",
  bare: "Open the Inspector, choose a mesh, and turn on Touchable.",
};

interface ShownModel extends LoadedModel {
  readonly name: string;
  /** As it was when it was opened, or last saved. */
  savedTuning: string;
}

function hasProxies({ root }: LoadedModel): boolean {
  return [root, ...root.getDescendants()].some((node) => HapticProxy.Get(node));
}

async function whileHidden<Result>(node: Node | undefined, work: Promise<Result>): Promise<Result> {
  const wasEnabled = node?.isEnabled(false) ?? false;
  node?.setEnabled(false);
  return work.finally(() => node?.setEnabled(wasEnabled));
}

/** Dropped files have no folders, so they are found by name alone. */
async function readAmong(files: File[], path: string): Promise<Uint8Array | undefined> {
  const file = files.find(({ name }) => name.toLowerCase() === path.split("/").at(-1)?.toLowerCase());
  if (file && file.size > MAX_MODEL_BYTES) throw new RangeError(`it is over the limit of ${MAX_MODEL_BYTES / 1e6} MB`);
  return file && new Uint8Array(await file.arrayBuffer());
}

/** One model at a time. It is replaced only once the next can be felt. */
class Sandbox {
  private model: ShownModel | undefined;
  private readonly bakedFiles: File[] = [];
  private work: Promise<void> = Promise.resolve();
  private readonly title = create("h2", { id: "model-name" });
  private readonly notes = create("p", { id: "notes", role: "status" });
  private readonly touchAll = create("input", { type: "checkbox", id: "touch-all", checked: true });

  constructor(
    private readonly stage: Stage,
    private readonly shell: Shell,
  ) {
    const savers = Object.entries(EXPORTERS).map(([extension, write]) =>
      createButton(`Save .${extension}`, () => this.queue(() => this.save(extension, write))),
    );
    element("game").append(
      this.title,
      createFileButton("Open a model…", (files) => this.queue(() => this.open(files))),
      create(
        "p",
        {},
        "Or drop a .glb, .gltf, .obj, .stl or .babylon file here, with any files that it needs. Nothing is uploaded.",
      ),
      create("label", {}, this.touchAll, " Make a new model touchable"),
      create("div", { className: "row" }, ...savers),
      this.notes,
    );
    guardUnload(() => this.isUnsaved);
  }

  private get isUnsaved(): boolean {
    return this.model !== undefined && describeTuning(this.model.root) !== this.model.savedTuning;
  }

  /** Call it with each `Haptics` that replaces the first. */
  watch(haptics: Haptics): void {
    for (const file of this.bakedFiles) void haptics.loadBakedAsync(file);
  }

  queue(job: () => Promise<void>): void {
    this.work = this.work.then(job).catch(({ message }: Error) => {
      this.notes.textContent = message;
      say(message);
    });
  }

  async open(files: File[]): Promise<void> {
    for (const file of files.filter(({ name }) => BAKED.test(name)))
      if ((await this.shell.haptics.loadBakedAsync(file)) > 0) this.bakedFiles.push(file);
    const main = files.find(({ name }) => MODEL.test(name)) ?? files.find(({ name }) => !BAKED.test(name));
    if (!main) return;
    const { name } = main;
    say(`Reading ${name}…`);
    const next = await loadModelAsync(this.stage.scene, name, (path) => readAmong(files, path));
    try {
      if (await this.mayReplace(next, name)) await this.replace(next, name);
    } finally {
      if (this.model?.root !== next.root) next.container.dispose();
    }
    say(this.model && hasProxies(this.model) ? HINTS.felt : HINTS.bare);
  }

  private async mayReplace({ root }: LoadedModel, name: string): Promise<boolean> {
    if (!this.model || !this.isUnsaved) return true;
    return whileHidden(root, askToDiscard(this.model.name, name));
  }

  /** If the model cannot be made touchable, it throws, and the last stays with its settings and its view. */
  private async replace(next: LoadedModel, name: string): Promise<void> {
    const { root, container, notices } = next;
    const { camera } = this.stage;
    const former = this.model;
    const [target, { radius }] = [camera.target.clone(), camera];
    try {
      if (!hasProxies(next) && this.touchAll.checked) new HapticProxy(root);
      frame(camera, root);
      await whileHidden(former?.root, this.shell.haptics.whenReadyAsync());
    } catch (error) {
      if (former) frame(camera, former.root);
      camera.target.copyFrom(target);
      camera.radius = radius;
      throw new Error(`${name} cannot be felt: ${(error as Error).message}`);
    }
    former?.container.dispose();
    this.model = { ...next, name, savedTuning: describeTuning(root) };
    this.title.textContent = name;
    this.notes.textContent = notices.join(" ");
    container.animationGroups[0]?.start(true);
  }

  private async save(extension: string, write: (typeof EXPORTERS)["glb"]): Promise<void> {
    const { model } = this;
    if (!model) return;
    await this.shell.haptics.whenReadyAsync();
    const tuning = describeTuning(model.root);
    saveFile(model.name.replace(MODEL, `.${extension}`), await write(model.root));
    model.savedTuning = tuning;
  }
}

export async function startSandbox(): Promise<void> {
  serveDecodersLocally();
  const stage = createStage(element("view"), {
    camera: { upperBetaLimit: 3.1 },
    turnsLights: true,
    surroundings: { sky: "#b4b8c0", horizon: "#6e7078", ground: "#44464c" },
  });
  // Babylon's own is white, which these lights would flatten.
  stage.scene.defaultMaterial = createFinish(stage, "clay", { colour: "#8f8a84", roughness: 0.6 });
  let sandbox: Sandbox | undefined;
  const onEnable = (haptics: Haptics): void => {
    haptics.onContactBeginObservable.add(() => say(HINTS.felt));
    sandbox?.watch(haptics);
  };
  sandbox = new Sandbox(stage, await startShell(stage.scene, { onEnable }));
  sandbox.queue(async () => sandbox.open([new File([await download(cupUrl)], "cup.glb")]));
}
