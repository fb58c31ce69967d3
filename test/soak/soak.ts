import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { NullEngine } from "@babylonjs/core/Engines/nullEngine.js";
import { Quaternion, Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Logger } from "@babylonjs/core/Misc/logger.js";
import { Scene } from "@babylonjs/core/scene.js";
import { createVolumeMesh, enableHaptics, HapticProxy } from "babylon-haptics";
import { seededRandom } from "../../src/plugin/math/random.js";
import { meshFrom } from "../support/babylonMesh.js";
import { ball, box, ring, sheet, shifted } from "../support/meshes.js";
import { peerTree } from "../support/peer.js";
import { Crossings } from "./crossings.js";
import { Mishap, Slot } from "./erraticHand.mjs";
import { WatchedWorkers } from "./watchedWorkers.js";

const MOST_PARTS = 8;
/** Milliseconds between events. */
const PACE = 250;
const MATERIALS = ["wood", "ice", "rubber", "metal", "sandpaper"];
const CONTACTS = ["clod", "clod", "exact", "lmd"];
/** Errors that the mishaps are meant to cause. Stalls that come close together, or a busy machine, make the loop slow. */
const EXPECTED = /is disconnected|gave a bad reading|is slow/;

/** A scene that is changed at random under the hand. */
class Churn {
  parts = [];
  counts = {};

  constructor(
    readonly stage,
    readonly random,
  ) {}

  get held() {
    return this.parts.find(({ proxy }) => proxy === this.stage.haptics.cursor.grasped);
  }

  pick(list) {
    return list[Math.floor(this.random() * list.length)];
  }

  place() {
    const { random } = this;
    return new Vector3(0.14 * (random() - 0.5), 0.025 + 0.06 * random(), 0.14 * (random() - 0.5));
  }

  /** Each returns false if it found nothing to do. */
  events = {
    added: () => {
      const { random } = this;
      if (this.parts.length === MOST_PARTS) return false;
      const size = 0.008 + 0.01 * random();
      const mesh = this.pick([
        () => ball(size, 400, 0.2),
        () => ring(size, size / 3, 400),
        () => box(size, 2 * size, size / 8),
      ])();
      const node = Object.assign(meshFrom(this.stage.scene, "part", mesh), {
        position: this.place(),
        rotationQuaternion: Quaternion.Identity(),
      });
      const options = {
        graspable: true,
        material: this.pick(MATERIALS),
        contact: this.pick(CONTACTS),
        mass: 0.01 + 0.1 * random(),
      };
      this.parts.push({ node, proxy: new HapticProxy(node, options), tree: peerTree(mesh), goal: undefined });
    },
    removed: () => {
      const part = this.pick(this.parts);
      if (this.parts.length < MOST_PARTS / 2) return false;
      if (part === this.held) this.stage.crossings.restart();
      this.parts.splice(this.parts.indexOf(part), 1);
      part.node.dispose();
    },
    moved: () => this.parts.length > 0 && Object.assign(this.pick(this.parts), { goal: this.place() }),
    grasped: () => {
      const { haptics, crossings } = this.stage;
      const part = this.pick(this.parts);
      if (!part || this.held || this.random() < 0.6 || !haptics.cursor.canGrasp(part.proxy)) return false;
      part.goal = undefined;
      haptics.cursor.grasp(part.proxy);
      crossings.restart();
    },
    released: () => {
      const { haptics, crossings } = this.stage;
      if (!this.held || this.random() < 0.6) return false;
      haptics.cursor.release();
      haptics.cursor.tool = this.pick(["point", "point", "line"]);
      crossings.restart();
    },
    stalls: () => this.random() < 0.4 && this.stage.workers.stall(this.pick([0, 1]), 5 + 200 * this.random() ** 2),
    "drop-outs": () => {
      const { hand } = this.stage;
      const kind = this.random();
      if (kind < 0.2) hand[Slot.silence] = 0.3 * this.random();
      else if (kind < 0.3) hand[Slot.mishap] = kind < 0.24 ? Mishap.unplug : Mishap.garble;
      else return false;
    },
  };

  act() {
    const name = this.pick(Object.keys(this.events));
    if (this.events[name]() !== false) this.counts[name] = (this.counts[name] ?? 0) + 1;
  }

  glide() {
    for (const part of this.parts) {
      if (part.goal && part !== this.held) Vector3.LerpToRef(part.node.position, part.goal, 0.08, part.node.position);
    }
  }
}

async function createStage(seed) {
  const scene = Object.assign(new Scene(new NullEngine()), { useRightHandedSystem: true });
  new FreeCamera("camera", new Vector3(0, 0.2, 0.4), scene);
  const solid = shifted(ball(0.025, 20_000, 0.1), [0.02, 0.02, 0]);
  new HapticProxy(meshFrom(scene, "floor", sheet(2, 8)));
  new HapticProxy(meshFrom(scene, "solid", solid));
  const tissue = createVolumeMesh(
    "tissue",
    { size: [10, 6, 10], spacing: 0.004, position: [-0.04, 0.012, 0.03], plasticity: 0.2 },
    scene,
  );
  const [workers, hand] = [new WatchedWorkers(), new Float64Array(new SharedArrayBuffer(8 * Slot.length))];
  const module = pathToFileURL(resolve("test/soak/erraticHand.mjs")).href;
  const haptics = await enableHaptics(scene, {
    device: { type: "custom", module, options: { buffer: hand.buffer, seed } },
    workspace: { center: Vector3.Zero(), radius: 0.1 },
    createWorker: workers.create,
  });
  await haptics.whenReadyAsync();
  const crossings = new Crossings(solid);
  const noteTouch = (isOn) => (proxy) => {
    if (proxy.node === tissue) crossings.isInTissue = isOn;
  };
  haptics.onContactBeginObservable.add(noteTouch(true));
  haptics.onContactEndObservable.add(noteTouch(false));
  return { scene, haptics, workers, hand, crossings };
}

/** The real workers, in real time. With `weighings`, memory is measured that many times. */
export async function soak({ seconds, seed, weighings = 0 }) {
  Logger.LogLevels = Logger.ErrorLogLevel;
  const stage = await createStage(seed);
  const { scene, haptics, workers, hand, crossings } = stage;
  const { cursor } = haptics;
  const churn = new Churn(stage, seededRandom(seed));
  const [errors, states, weights] = [new Set(), new Set(), []];
  haptics.onErrorObservable.add(({ message }) => EXPECTED.test(message) || errors.add(message));
  haptics.onDeviceStateObservable.add((state) => states.add(state));
  let [notFinite, events, ticks] = [0, 0, 0];
  const start = performance.now();
  for (let elapsed = 0; elapsed < 1000 * seconds; elapsed = performance.now() - start) {
    if (elapsed > events * PACE) {
      events++;
      churn.act();
    }
    if (weighings * elapsed > 1000 * seconds * weights.length) weights.push(workers.weigh());
    churn.glide();
    scene.render();
    if (haptics.deviceState === "disconnected") crossings.restart();
    crossings.look(cursor, churn.held, haptics.deviceState === "stalled" || hand[Slot.ticks] === ticks);
    ticks = hand[Slot.ticks];
    if (!Number.isFinite(cursor.position.length() + cursor.rotation.length() + cursor.force.length())) notFinite++;
    await sleep(16);
  }
  await haptics.dispose();
  scene.getEngine().dispose();
  const faults = {
    "pass-through": crossings.found.length,
    NaN: notFinite + hand[Slot.notFinite],
    "force over the limit": hand[Slot.overLimit],
    "force in a drop-out": hand[Slot.unheeded],
    errors: errors.size,
  };
  const counts = {
    ticks: hand[Slot.ticks],
    "with force": hand[Slot.pushed],
    "frames judged": crossings.judged,
    ...churn.counts,
  };
  return { faults, counts, errors: [...errors, ...crossings.found], states: [...states], weights };
}
