import { readFileSync } from "node:fs";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Scene } from "@babylonjs/core/scene.js";
import { DEFAULT_POSITION } from "chess.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Carrier } from "../../src/demo-game/chess/play/carrier.js";
import { layOut } from "../../src/demo-game/chess/rules/layout.js";
import { NEW_GAME, replay } from "../../src/demo-game/chess/rules/record.js";
import { ChessSet } from "../../src/demo-game/chess/scene/chessSet.js";
import { centreOf, levelDistance } from "../../src/demo-game/chess/scene/squares.js";
import { loadModels } from "../../src/demo-game/stage/models.js";
import { enablePhysics } from "../../src/demo-game/stage/physics.js";

let [scene, set] = [];
beforeAll(async () => {
  scene = Object.assign(new Scene(new NullEngine()), { useRightHandedSystem: true });
  await enablePhysics(scene, readFileSync("node_modules/@babylonjs/havok/lib/esm/HavokPhysics.wasm"));
  const stage = { scene, isPlain: true, castShadow: () => {} };
  set = new ChessSet(stage, await loadModels(stage, readFileSync("assets/chess.glb")), layOut(DEFAULT_POSITION, []));
});
afterAll(() => scene.dispose());

const strays = () => [...set.pieces].filter(([, piece]) => !piece.isInPlace).map(([id]) => id);

/** Returns every piece that was out of place in some frame. */
function run(seconds, frame, eachFrame = () => {}) {
  const seen = new Set(strays());
  for (let time = 0; time < seconds; time += frame) {
    scene._advancePhysicsEngineStep(1000 * frame);
    eachFrame();
    set.update(frame);
    for (const { mesh } of set.pieces.values()) mesh.computeWorldMatrix(true);
    for (const id of strays()) seen.add(id);
  }
  return [...seen].sort();
}

function show(moves) {
  const history = replay({ ...NEW_GAME, moves }).history({ verbose: true });
  set.arrange(layOut(DEFAULT_POSITION, history), history.at(-1));
}

test("castling, en passant and promotion move only the pieces concerned", () => {
  const moves = "e4 Nf6 e5 d5 exd6 e6 dxc7 Be7 cxb8=Q O-O".split(" ");
  const moved = moves.map((_, ply) => {
    show(moves.slice(0, ply + 1));
    const seen = run(1.8, 1 / 60);
    expect(strays()).toEqual([]);
    return seen.join(" ");
  });
  expect(moved).toEqual(["wp5", "bn2", "wp5", "bp4", "bp4 wp5", "bp5", "bp3 wp5", "bb2", "bn1 wp5 wq2", "bk1 br2"]);
  show([]);
  run(2, 1 / 60);
  expect([set.pieces.size, strays()]).toEqual([32, []]);
});

test.each([2, 60, 500])("at %i frames a second, knocked pieces all go back", (rate) => {
  const queen = set.pieceOn("d1");
  queen.body.applyImpulse(new Vector3(0.06, 0, -0.03), queen.mesh.position.add(new Vector3(0, 0.05, 0)));
  expect(run(1, 1 / rate).length).toBeGreaterThan(1);
  run(7, 1 / rate);
  expect(strays()).toEqual([]);
  expect([...set.pieces.values()].every(({ isLoose }) => isLoose)).toBe(true);
});

test.each([2, 60])("at %i frames a second, a carried rook rises over the pieces in its way", (rate) => {
  const [rook, king] = [set.pieceOn("a1"), set.pieceOn("e1")];
  rook.isHeld = true;
  const carrier = new Carrier(set, rook, undefined);
  const heights = [];
  for (const square of ["e1", "e4"]) {
    carrier.goal.copyFrom(centreOf(square));
    run(1.5, 1 / rate, () => carrier.update(1 / rate));
    expect(levelDistance(rook.mesh.position, carrier.goal)).toBeLessThan(0.001);
    heights.push(rook.mesh.position.y);
  }
  expect(heights[0]).toBeGreaterThan(king.kind.height);
  expect(heights[1]).toBeLessThan(0.03);
  rook.isHeld = false;
  set.sendHome(rook);
  expect(run(2, 1 / rate)).toEqual(["wr1"]);
});
