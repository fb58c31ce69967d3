/** What stands on and round a golf hole. Each is at the origin, but for the scenery. */
import type { Hole } from "../../src/demo-game/golf/course/holes.js";
import { depthIn, OBSTACLES, WATER_LEVEL } from "../../src/demo-game/golf/course/layout.js";
import { seededRandom } from "../../src/plugin/math/random.js";
import { MM } from "./course.js";
import { type Colour, CrossSection, Manifold, painted, type Solid } from "./solid.js";

const WHITE: Colour = [0.86, 0.83, 0.76];
const RED: Colour = [0.62, 0.07, 0.05];
const TIMBER: Colour = [0.3, 0.17, 0.08];
const STONE: Colour = [0.36, 0.36, 0.35];
const GLASS: Colour = [0.05, 0.12, 0.2];
const TURF: Colour = [0.16, 0.36, 0.08];
const BEACH: Colour = [0.66, 0.56, 0.34];
const LILY: Colour = [0.12, 0.38, 0.12];
const BLOSSOM: Colour = [0.9, 0.5, 0.62];

/** An upright frustum that stands at this height. */
function column(bottom: number, height: number, lowRadius: number, highRadius: number, sides: number): Solid {
  return Manifold.cylinder(height, lowRadius, highRadius, sides)
    .rotate(-90, 180 / sides, 0)
    .translate(0, bottom, 0);
}

function block(size: [number, number, number], centre: [number, number, number]): Solid {
  return Manifold.cube(size, true).translate(centre);
}

/** The ball's way through runs along z. */
export function windmill(): Solid {
  const [, hub, front] = OBSTACLES.windmill.pivot.map((metres) => MM * metres);
  const arch = CrossSection.hull([0, 45].map((y) => CrossSection.circle(62, 24).translate(0, y)));
  const windows = [90, 180, 270].map((turn) => block([44, 60, 30], [0, 235, 112]).rotate(0, turn, 0));
  return Manifold.union([
    painted(column(-20, 150, 176, 164, 8), STONE),
    painted(column(130, 240, 150, 104, 8), WHITE),
    painted(column(124, 14, 176, 176, 8), TIMBER),
    painted(column(362, 130, 132, 0, 8), RED),
    painted(Manifold.cylinder(front - 8, 14, 14, 12).translate(0, hub, 0), TIMBER),
    ...windows.map((window) => painted(window, GLASS)),
  ]).subtract(painted(arch.extrude(600).translate(0, 0, -300), TIMBER));
}

export function sails(): Solid {
  const length = MM * OBSTACLES.windmill.pivot[1] - 10;
  const sail = Manifold.union([
    painted(block([14, length, 14], [0, length / 2, 0]), TIMBER),
    painted(block([66, length - 90, 6], [30, length / 2 + 39, 0]), WHITE),
    ...[0.4, 0.65, 0.9].map((part) => painted(block([66, 22, 8], [31, part * length, 0]), RED)),
  ]);
  const hub = painted(Manifold.cylinder(26, 26, 18, 16).translate(0, 0, -7.5), RED);
  return Manifold.union([hub, ...[0, 90, 180, 270].map((turn) => sail.rotate(0, 0, turn))]);
}

export function spinner(): Solid {
  const length = 2 * (MM * OBSTACLES.spinner.reach - 20);
  const stripes = [-2, -1, 0, 1, 2].map((i) =>
    painted(block([length / 5, 36, 24], [(i * length) / 5, 0, 0]), i % 2 === 0 ? RED : WHITE),
  );
  return Manifold.union([
    ...stripes,
    painted(column(-22, 64, 34, 30, 20), WHITE),
    painted(column(42, 26, 34, 0, 20), RED),
  ]);
}

export function flag(): Solid {
  const cloth = new CrossSection([
    [
      [0, 250],
      [120, 292],
      [0, 334],
    ],
  ])
    .extrude(2)
    .refineToLength(20)
    .warp((vertex) => {
      vertex[2] += 0.12 * vertex[0] * Math.sin(vertex[0] / 22) - 1;
    });
  return painted(column(-80, 422, 3.5, 3.5, 10), WHITE).add(painted(cloth, RED));
}

function islet(random: () => number, radius: number): Solid {
  const mound = (size: number, height: number): Solid => Manifold.sphere(1, 16).scale([size, height, size]);
  const trees = Array.from({ length: 2 + Math.floor(radius / 130) }, () => {
    const height = 330 + 330 * random();
    const green: Colour = [0.03 + 0.07 * random(), 0.2 + 0.12 * random(), 0.07];
    const tiers = [0, 1, 2].map((tier) =>
      painted(column(height * (0.22 + 0.22 * tier), height * 0.4, height * (0.26 - 0.055 * tier), 0, 7), green),
    );
    return Manifold.union([painted(column(0, 0.3 * height, 16, 13, 5), TIMBER), ...tiers])
      .translate(0.6 * radius * Math.sqrt(random()), 20, 0)
      .rotate(0, 360 * random(), 0);
  });
  const rock = painted(Manifold.sphere(1, 6).scale([90, 70, 64]).rotate(20, 40, 10), STONE).translate(radius, 0, 0);
  const land = [painted(mound(radius, 34), BEACH), painted(mound(0.82 * radius, 80), TURF)];
  return Manifold.union([...land, rock.rotate(0, 360 * random(), 0), ...trees]);
}

function lily(random: () => number, radius: number): Solid {
  const pad = painted(column(-2, 5, radius, radius, 10).subtract(block([radius, 20, 8], [radius / 2 + 8, 0, 0])), LILY);
  const whole = random() < 0.35 ? pad.add(painted(column(2, 22, 6, 19, 6), BLOSSOM)) : pad;
  return whole.rotate(0, 360 * random(), 0);
}

/** Islets and lilies in the lake, clear of the hole and of each other. */
export function scenery(hole: Hole, seed: number): Solid {
  const random = seededRandom(seed);
  const taken: [x: number, z: number, radius: number][] = [];
  const scatter = (count: number, spread: number, gap: number, size: () => number, make: typeof lily): Solid[] => {
    const made: Solid[] = [];
    while (made.length < count) {
      const [x, z] = [0, 1].map((axis) => (hole.tee[axis] + hole.cup[axis]) / 2 + spread * (2 * random() - 1));
      const radius = size();
      const isCrowded = taken.some((other) => Math.hypot(x - other[0], z - other[1]) < radius + other[2] + 0.02);
      const isBehindTee = Math.hypot(x - hole.tee[0], z - hole.tee[1] - 0.9) < 3 * radius;
      if (isCrowded || isBehindTee || -depthIn(hole.lanes, x, z) < radius + gap) continue;
      taken.push([x, z, radius]);
      made.push(make(random, MM * radius).translate(MM * x, MM * WATER_LEVEL, MM * z));
    }
    return made;
  };
  const parts = [
    ...scatter(11, 4.2, 0.75, () => 0.3 + 0.35 * random(), islet),
    ...scatter(36, 2.2, 0.1, () => 0.045 + 0.035 * random(), lily),
  ];
  return Manifold.union(parts).trimByPlane([0, 1, 0], MM * WATER_LEVEL - 2);
}
