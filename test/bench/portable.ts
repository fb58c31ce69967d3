import { benchAssembly } from "./assembly.js";
import { benchCrowd } from "./crowd.js";
import { benchGrasp } from "./grasp.js";
import { benchLine } from "./line.js";
import { benchPoint, benchSphere } from "./point.js";
import { benchStep } from "./step.js";
import { benchVolumes } from "./volumes.js";

/** The parts that also run in a Chromium worker. Each is given Havok's binary and, in Node, the outside models. */
export const PORTABLE_PARTS = {
  grasp: benchGrasp,
  step: benchStep,
  point: benchPoint,
  sphere: benchSphere,
  line: benchLine,
  crowd: benchCrowd,
  assembly: benchAssembly,
  volumes: benchVolumes,
};
