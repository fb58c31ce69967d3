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

const MODEL = /\.(glb|gltf|obj|stl|babylon)$/i;
const BAKED = /\.bhbake$/i;
const HINTS = {
  felt: "Press on the model to feel it. Tune it in the Inspector, or drop in your own.",
  bare: "Open the Inspector, choose a mesh, and turn on Touchable.",
};

/** One model at a time. It is replaced only once the next has loaded. */
class Sandbox {
  private model: (LoadedModel & { name: string }) | undefined;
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
  }

  queue(job: () => Promise<void>): void {
    this.work = this.work.then(job).catch(({ message }: Error) => {
      this.notes.textContent = message;
      say(message);
    });
  }

  async open(files: File[]): Promise<void> {
    for (const file of files.filter(({ name }) => BAKED.test(name))) await this.shell.haptics.loadBakedAsync(file);
    const main = files.find(({ name }) => MODEL.test(name)) ?? files.find(({ name }) => !BAKED.test(name));
    if (!main) return;
    say(`Reading ${main.name}…`);
    // Dropped files have no folders, so they are found by name alone.
    const read = async (path: string): Promise<Uint8Array | undefined> => {
      const file = files.find(({ name }) => name.toLowerCase() === path.split("/").at(-1)?.toLowerCase());
      if (file && file.size > MAX_MODEL_BYTES)
        throw new RangeError(`it is over the limit of ${MAX_MODEL_BYTES / 1e6} MB`);
      return file && new Uint8Array(await file.arrayBuffer());
    };
    const model = await loadModelAsync(this.stage.scene, main.name, read);
    const { root, container, notices } = model;
    this.model?.container.dispose();
    this.model = { ...model, name: main.name };
    this.title.textContent = main.name;
    this.notes.textContent = notices.join(" ");
    frame(this.stage.camera, root);
    container.animationGroups[0]?.start(true);
    const hasProxies = [root, ...root.getDescendants()].some((node) => HapticProxy.Get(node));
    if (!hasProxies && this.touchAll.checked) new HapticProxy(root);
    await this.shell.haptics.whenReadyAsync();
    say(hasProxies || this.touchAll.checked ? HINTS.felt : HINTS.bare);
  }

  private async save(extension: string, write: (typeof EXPORTERS)["glb"]): Promise<void> {
    if (!this.model) return;
    await this.shell.haptics.whenReadyAsync();
    saveFile(this.model.name.replace(MODEL, `.${extension}`), await write(this.model.root));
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
  const onEnable = (haptics: Haptics): void => void haptics.onContactBeginObservable.add(() => say(HINTS.felt));
  const sandbox = new Sandbox(stage, await startShell(stage.scene, { onEnable }));
  sandbox.queue(async () => sandbox.open([new File([await download(cupUrl)], "cup.glb")]));
}
