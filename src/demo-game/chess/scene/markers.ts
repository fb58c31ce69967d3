import type { Scene } from "@babylonjs/core/scene.js";
import type { Square } from "chess.js";
import { Decals } from "./decals.js";
import type { Piece } from "./piece.js";
import { BORDER, centreOf, FIELD, SQUARE, TABLE_TOP } from "./squares.js";

/** Rises from 0 to 1 as `value` passes `edge`, over about two texels. */
function step(edge: number, value: number): number {
  return Math.min(1, Math.max(0, 0.5 + (value - edge) / 0.04));
}

const STYLES = {
  lastMove: ["#ffd84a", (): number => 0.4],
  check: ["#ff2d20", (round: number): number => Math.min(0.9, 2.2 * (1.15 - round))],
  move: ["#3ddc84", (round: number, square: number): number => 0.2 * step(square, 0.94) + 0.75 * step(round, 0.3)],
  capture: ["#3ddc84", (round: number, square: number): number => step(square, 0.94) * (0.3 + 0.6 * step(0.84, round))],
  aim: ["#ffffff", (_: number, square: number): number => 0.1 + 0.8 * step(0.9, square)],
} as const;

/** What is drawn on the squares, and the soft shade under each piece that seats it on the board. */
export class Markers {
  private readonly decals = new Map<string, Decals>();
  private readonly shades: Decals;

  constructor(scene: Scene) {
    for (const [name, [colour, opacityAt]] of Object.entries(STYLES)) {
      this.decals.set(name, new Decals(scene, `${name} marks`, colour, opacityAt));
    }
    this.shades = new Decals(scene, "shades", "#000000", (round) => Math.min(0.45, 2 * Math.max(0, 1 - round) ** 1.6));
  }

  mark(style: keyof typeof STYLES, squares: readonly (Square | undefined)[]): void {
    this.decals.get(style)?.show(squares.flatMap((square) => (square ? [{ at: centreOf(square), size: SQUARE }] : [])));
  }

  shade(pieces: Iterable<Piece>): void {
    this.shades.show(
      [...pieces]
        .filter(({ mesh }) => mesh.isVisible)
        .map(({ mesh, kind }) => {
          const at = mesh.position.add(mesh.up.scale(kind.height / 2.5));
          at.y = Math.max(Math.abs(at.x), Math.abs(at.z)) < FIELD / 2 + BORDER ? 0 : TABLE_TOP;
          return { at, size: 3.1 * kind.footRadius };
        }),
    );
  }
}
