import { bakeStage, bakeTree } from "../../shapes/bake.js";
import { Shape } from "../../shapes/shape.js";
import { HapticWorld } from "../../world/hapticWorld.js";

const CUTS = 24;
const TICKS = 400;
const TEXTURED_TICKS = 30;

/** A rippled sheet, 5 cm square. */
function ripples(): Shape {
  const positions: number[] = [];
  const indices: number[] = [];
  for (let at = 0; at < (CUTS + 1) ** 2; at++) {
    const [i, j] = [Math.floor(at / (CUTS + 1)), at % (CUTS + 1)];
    positions.push((0.05 * i) / CUTS, 0.003 * Math.sin(i / 2) * Math.sin(j / 2), (0.05 * j) / CUTS);
    if (i < CUTS && j < CUTS) indices.push(at, at + 1, at + CUTS + 2, at, at + CUTS + 2, at + CUTS + 1);
  }
  const parts = bakeStage(bakeTree({ positions, indices }), "clods", () => {});
  return Shape.pack(
    bakeStage(parts, "field", () => {}),
    false,
  );
}

/** Rubs two small shapes together, so that the engine has compiled the contact query before the first real touch. */
export function warmUpContacts(): void {
  const shape = ripples();
  const world = new HapticWorld();
  const body = world.addBody(shape);
  const tool = world.addTool({ kind: "rigid", shape, position: [0.005, 0.007, 0.003] });
  for (let tick = 0; tick < TICKS; tick++) {
    if (tick === TICKS - TEXTURED_TICKS) body.setMaterial({ texture: { pattern: "waves" } });
    tool.setDevicePose([0.005 + tick * 1e-4, Math.max(0, 0.007 - tick * 3e-4), 0.003], [tick * 1e-4, 0, 0, 1]);
    world.step();
  }
}
