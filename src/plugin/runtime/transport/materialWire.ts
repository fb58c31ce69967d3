/** Materials between threads. A grid can be megabytes and serve thousands of bodies, so each is sent once, by itself. */

import { type Field, field } from "../../materials/field.js";
import type { Grid } from "../../materials/grid.js";
import type { MaterialPart } from "../../materials/material.js";
import { ANY_BULGE, type SurfaceMaterial, surface } from "../../materials/material.js";

type WireField = Omit<Field, "grid"> & { readonly grid: number };

export interface WireMaterial
  extends Omit<SurfaceMaterial, "texture" | "frictionMap" | "parts" | "greatestRelief" | "greatestBulge"> {
  /** The first release has neither of these. */
  readonly parts?: readonly MaterialPart<WireMaterial>[];
  readonly greatestBulge?: number;
  readonly texture: WireField | undefined;
  readonly frictionMap: WireField | undefined;
}

export type GridCommand = { type: "grid"; id: number; grid: Grid } | { type: "dropGrid"; id: number };

export class MaterialSender {
  private readonly ids = new WeakMap<Grid, number>();
  private readonly dropping = new FinalizationRegistry<number>((id) => this.send({ type: "dropGrid", id }));
  private lastId = 0;

  constructor(private readonly send: (command: GridCommand) => void) {}

  /** First sends any of its grids that the workers do not have. */
  pack(material: SurfaceMaterial): WireMaterial {
    const { texture, frictionMap, parts, greatestRelief: _, ...plain } = material;
    return {
      ...plain,
      parts: parts.map((part) => ({ ...part, material: this.pack(part.material) })),
      texture: texture && { ...texture, grid: this.idOf(texture.grid) },
      frictionMap: frictionMap && { ...frictionMap, grid: this.idOf(frictionMap.grid) },
    };
  }

  private idOf(grid: Grid): number {
    const known = this.ids.get(grid);
    if (known) return known;
    const id = ++this.lastId;
    this.ids.set(grid, id);
    this.dropping.register(grid, id);
    this.send({ type: "grid", id, grid });
    return id;
  }
}

export class MaterialReceiver {
  private readonly grids = new Map<number, Grid>();

  obey(command: GridCommand): void {
    if (command.type === "grid") this.grids.set(command.id, command.grid);
    else this.grids.delete(command.id);
  }

  unpack(material: WireMaterial): SurfaceMaterial {
    const restore = (wire: WireField | undefined): Field | undefined =>
      wire && field({ ...wire, grid: this.grids.get(wire.grid) as Grid });
    const parts = material.parts?.map(({ start, count, material: own }) => ({
      start,
      count,
      material: this.unpack(own),
    }));
    // The first release shaded faces of any size, and its recordings replay as they were felt.
    return surface({
      greatestBulge: ANY_BULGE,
      ...material,
      parts,
      texture: restore(material.texture),
      frictionMap: restore(material.frictionMap),
    });
  }
}
