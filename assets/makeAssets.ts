/** Writes the demo's models. Run it with `npm run assets`. */
import { writeFile } from "node:fs/promises";
import { chessSet } from "./chessSet.js";
import { encodeGlb, encodeModels, type Model } from "./glb.js";
import { golfCourse } from "./golfCourse.js";
import { golfSet } from "./golfSet.js";
import { hub, shaft } from "./shapes/coupling.js";
import { cup } from "./shapes/cup.js";
import { bolt, gear, nut, peg } from "./shapes/fits.js";
import { toSurface } from "./shapes/solid.js";
import { spoon } from "./shapes/spoon.js";

const TRIANGLES = 102_000;

await writeFile(
  "assets/cup.glb",
  await encodeGlb("cup", cup(TRIANGLES), { colour: [0.16, 0.42, 0.55], metallic: 0, roughness: 0.3 }),
);
await writeFile(
  "assets/spoon.glb",
  await encodeGlb("spoon", spoon(TRIANGLES), { colour: [0.9, 0.88, 0.82], metallic: 0.5, roughness: 0.35 }),
);
const coupling = Object.entries({ shaft: shaft(), hub: hub() }).map(
  ([name, solid]): Model => ({
    name,
    surface: toSurface(solid, "full"),
    finish: { colour: [1, 1, 1], metallic: 1, roughness: 0.4 },
  }),
);
await writeFile("assets/coupling.glb", await encodeModels(coupling));
const thread = { radius: 0.01, pitch: 0.004, clearance: 0.0004 };
const fits = Object.entries({
  // The lab gives each corner a vertex of its own, and those must fit in 16-bit indices.
  bolt: bolt(thread, 0.048, 20_000),
  nut: nut(thread, 0.012, 12_000),
  gear: gear({ teeth: 18, module: 0.002, backlash: 0.0004, width: 0.01, bore: 0.0042 }, 8000),
  axle: peg(0.004, 0.06, 2000),
}).map(([name, surface]): Model => ({ name, surface, finish: { colour: [1, 1, 1], metallic: 1, roughness: 0.4 } }));
await writeFile("assets/fits.glb", await encodeModels(fits));
await writeFile("assets/chess.glb", await encodeModels(chessSet()));
await writeFile("assets/golf.glb", await encodeModels(golfSet()));
await writeFile("assets/course.glb", await encodeModels(golfCourse()));
