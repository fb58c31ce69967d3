import type { Scene } from "@babylonjs/core/scene.js";
import type { Cursor } from "../cursor/cursor.js";
import type { CursorMeshes } from "./cursorMeshes.js";

/** Draws every cursor while it is on. The meshes bring shaders with them, which an app that draws its own should not load. */
export class CursorViews {
  /** Resolves when what was last asked for is in the scene. */
  ready: Promise<void> = Promise.resolve();
  private views: CursorMeshes[] = [];
  private isWanted = false;

  constructor(
    private readonly scene: Scene,
    private readonly cursors: readonly Cursor[],
  ) {}

  get isOn(): boolean {
    return this.isWanted;
  }

  set isOn(isOn: boolean) {
    this.isWanted = isOn;
    if (isOn) this.ready = this.load();
    else for (const view of this.views.splice(0)) view.dispose();
  }

  update(): void {
    for (const view of this.views) view.update();
  }

  private async load(): Promise<void> {
    const module = await import("./cursorMeshes.js");
    if (this.isWanted && this.views.length === 0)
      this.views = this.cursors.map((cursor, i) => new module.CursorMeshes(this.scene, cursor, i));
  }
}
