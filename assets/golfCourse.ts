import { HOLES } from "../src/demo-game/golf/course/holes.js";
import type { Finish, Model } from "./glb.js";
import { course } from "./shapes/course.js";
import { flag, sails, scenery, spinner, windmill } from "./shapes/courseProps.js";
import { type Solid, toSurface } from "./shapes/solid.js";

/** The game gives every part a material of its own. */
const finish: Finish = { colour: [1, 1, 1], metallic: 0, roughness: 0.8 };

/** Each hole's parts, named as in `hole1-green`, and the props that holes share. */
export function golfCourse(): Model[] {
  const holes = HOLES.flatMap((hole, i) =>
    Object.entries({ ...course(hole), scenery: scenery(hole, i + 1) }).map(([part, solid]): [string, Solid] => [
      `hole${i + 1}-${part}`,
      solid,
    ]),
  );
  const props = Object.entries({ windmill: windmill(), sails: sails(), spinner: spinner(), flag: flag() });
  return [...holes, ...props].map(([name, solid]) => ({ name, surface: toSurface(solid, "full"), finish }));
}
