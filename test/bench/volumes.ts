import { HapticWorld } from "babylon-haptics/core";
import { seededRandom } from "../../src/plugin/math/random.js";
import { mix, percentile } from "../support/simulate.js";
import { judged, milliseconds, percent, spread, table } from "./report.js";

const [SIDE, SPACING] = [64, 0.002];
const [WARM_UP, JABS] = [20, 300];
/** Each jab is 30 mm deep and rakes sideways, in 25 ticks each way: over 2 m/s. */
const [DEPTH, JAB_TICKS] = [0.03, 25];

/** The bytes of every typed array that can be reached from an object, without passing its body. */
function bytesUnder(value, seen = new Set()) {
  if (typeof value !== "object" || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return value.byteLength;
  return Object.entries(value).reduce((sum, [key, own]) => sum + (key === "body" ? 0 : bytesUnder(own, seen)), 0);
}

export function benchVolumes() {
  const rows = [0, 0.5].map((plasticity) => {
    const world = new HapticWorld();
    const position = [0, (-SIDE * SPACING) / 2, 0];
    const volume = world.addVolume({ size: [SIDE, SIDE, SIDE], spacing: SPACING, position, plasticity });
    const tool = world.addTool({ kind: "point", position: [0, 0.02, 0] });
    const random = seededRandom(7);
    const times = [];
    let [from, behind] = [[0, 0.02, 0], 0];
    for (let leg = -2 * WARM_UP; leg < 2 * JABS; leg++) {
      const to = [0.08 * (random() - 0.5), leg % 2 === 0 ? -DEPTH : 0.02, 0.08 * (random() - 0.5)];
      for (let tick = 1; tick <= JAB_TICKS; tick++) {
        tool.setDevicePose(mix(from, to, tick / JAB_TICKS));
        const time = milliseconds(() => world.step());
        if (leg >= 0) times.push(time);
        if (leg >= 0 && volume.isPropagating) behind++;
      }
      from = to;
    }
    const bytes = bytesUnder(volume.body.volume) / SIDE ** 3;
    return {
      Plasticity: plasticity,
      "Whole tick (ms)": judged("volume tick", spread(times), percentile(times, 0.99) < 0.5),
      "Ticks that spent the whole budget": percent(behind / times.length, 0),
      "Bytes a voxel": judged("volume memory", bytes.toFixed(0), bytes <= 100),
    };
  });
  table("262,144 voxels under hard, fast poking (targets: 0.5 ms at the 99th percentile; 100 bytes a voxel)", rows);
}
