import { Matrix } from "@babylonjs/core/Maths/math.vector.js";
import { messageOf } from "../../math/validation.js";
import type { LibraryEntry } from "../../runtime/bake/shapeLibrary.js";
import type { Shape } from "../../shapes/shape.js";
import type { Lattice } from "../../volumes/chainmail/lattice.js";
import type { VolumeView } from "../views/volumeView.js";
import type { BodyHost, ProxyBody } from "./proxyBody.js";
import { registryOf, reportBadInput } from "./proxyRegistry.js";
import type { VolumeSettings } from "./volumeOptions.js";

/** Keeps a body's lattice in step with its proxy's `volume` and its shape. It is rigid until the first is baked. */
export class SoftBody {
  view: VolumeView | undefined;
  private lattice: Lattice | undefined;
  private bakedFor: { settings?: VolumeSettings | null; entry?: LibraryEntry } = {};
  private isBaking = false;
  private sent: { id: number; lattice?: Lattice } = { id: 0 };

  constructor(
    private readonly owner: ProxyBody,
    private readonly host: BodyHost,
  ) {}

  update(): void {
    const { id, entry, proxy } = this.owner;
    const settings = proxy.settings.volume;
    if (!settings || !entry) [this.lattice, this.bakedFor] = [undefined, {}];
    else if (entry.shape && !this.isBaking && (settings !== this.bakedFor.settings || entry !== this.bakedFor.entry)) {
      const { pending } = registryOf(proxy.node.getScene());
      const baking: Promise<boolean> = this.bake(settings, entry).then(() => pending.delete(baking));
      pending.add(baking);
    }
    const lattice = id === 0 ? undefined : this.lattice;
    if (lattice === this.sent.lattice && id === this.sent.id) return;
    if (id !== 0 && (lattice || id === this.sent.id)) this.host.loop.send({ type: "volume", id, lattice });
    this.sent = { id, lattice };
    this.view?.reset();
  }

  /** An edit that comes meanwhile is baked next. */
  private async bake(settings: VolumeSettings, entry: LibraryEntry): Promise<void> {
    const { owner, host } = this;
    const { m } = Matrix.Invert(owner.stretch as Matrix);
    const toOwn = [0, 1, 2, 4, 5, 6, 8, 9, 10].map((at) => m[at]);
    this.bakedFor = { settings, entry };
    this.isBaking = true;
    try {
      host.checkVolumeCount(owner);
      const [lattice, { VolumeView }] = await Promise.all([
        host.library.bakeVolume(entry.shape as Shape, { ...settings, toOwn }),
        import("../views/volumeView.js"),
      ]);
      this.view?.reset();
      [this.lattice, this.view] = [lattice, new VolumeView(owner, lattice)];
    } catch (error) {
      this.lattice = undefined;
      reportBadInput(
        owner.node.getScene(),
        new RangeError(`${owner.proxy.label}: it stays rigid, as ${messageOf(error)}`),
      );
    }
    this.isBaking = false;
  }
}
