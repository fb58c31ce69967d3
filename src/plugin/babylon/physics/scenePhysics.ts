import type { Scene } from "@babylonjs/core/scene.js";
import { toParent } from "../../math/pose.js";
import { distance3, length3, vec3 } from "../../math/vector.js";
import type { Loop } from "../../runtime/client/loop.js";
import { Borrowed, Sample } from "../../runtime/transport/protocol.js";
import type { ProxyBodies } from "../proxy/proxyBodies.js";
import type { ProxyBody } from "../proxy/proxyBody.js";
import type { Loan } from "./loan.js";
import { physicsEngineOf } from "./physicsBody.js";
import { Scenery } from "./scenery.js";

/** Frames between readings of each body's mass, and between surveys of the scenery. */
const SURVEY_FRAMES = 16;
/** Bodies are exempted from a loan's contacts within this many times their radii, and what they cover in this many seconds. */
const EXEMPT_RADII = 2;
const EXEMPT_TIME = 0.1;

const [centre, otherCentre] = [vec3(), vec3()];

/** A scene's physics engine and its haptic loops, taking turns with the bodies that both have. */
export class ScenePhysics {
  private readonly scenery: Scenery;
  private stepObserver: { remove(): void } | undefined;
  private frame = 0;
  private surveyedCount = -1;
  /** Physics steps since the last frame, and in the last that had any. */
  private steps = 0;
  private stepsInFrame = 1;

  constructor(
    private readonly scene: Scene,
    private readonly bodies: ProxyBodies,
  ) {
    this.scenery = new Scenery(bodies);
  }

  /** Moves the nodes of the bodies that a loop has borrowed, and takes back those that it is done with. */
  follow(loop: Loop, sample: Float64Array): void {
    const listed = new Set<ProxyBody>();
    for (let i = 0, at = Sample.borrowed; i < sample[Sample.borrowedCount]; i++, at += Borrowed.stride) {
      const body = this.bodies.byId.get(sample[at + Borrowed.id]);
      body?.physics.follow(loop, sample, at);
      if (body) listed.add(body);
    }
    this.endLoansOf(loop, listed);
  }

  endLoansOf(loop: Loop, kept?: Set<ProxyBody>): void {
    for (const body of this.bodies.schedule.awake.keys())
      if (body.physics.borrower === loop && !kept?.has(body)) body.physics.endLoan();
  }

  /** Tells the loops which bodies are dynamic. Unless it `isThorough`, slower checks are spread over frames. */
  update(isThorough: boolean): void {
    const { library, byProxy, schedule } = this.bodies;
    const engine = physicsEngineOf(this.scene);
    if (!engine && !this.stepObserver) return;
    this.stepObserver ??= this.scene.onBeforePhysicsObservable.add(() => this.steerLoans());
    this.stepsInFrame = this.steps || this.stepsInFrame;
    this.steps = 0;
    // A body that is dynamic or on loan never sleeps. A proxy's moving parts have no physics of their own.
    const all = [...schedule.awake.keys()].filter(({ node, proxy }) => node === proxy.node);
    for (const body of all) body.physics.poll();
    const dynamic = all.filter((body) => body.physics.dynamicBody);
    const turn = this.frame++ % SURVEY_FRAMES;
    if (dynamic.length > 0 && engine) {
      const engineBodies = engine.getBodies();
      library.require("clods");
      if (isThorough || turn === 0 || engineBodies.length !== this.surveyedCount) this.scenery.survey(engineBodies);
      this.surveyedCount = engineBodies.length;
      this.scenery.followAnimated();
    } else this.surveyedCount = -1;
    const isBaked =
      dynamic.some(({ physics }) => !physics.hasStarted) &&
      this.scenery.isBaked &&
      [...byProxy.values()].every(({ entry }) => !entry || entry.shape?.patches);
    for (const [i, { physics }] of all.entries()) physics.describe(isBaked, isThorough || i % SURVEY_FRAMES === turn);
  }

  dispose(): void {
    this.stepObserver?.remove();
    for (const body of this.bodies.byProxy.values()) body.physics.endLoan();
  }

  /** A frame's motion is spread over its physics steps, or each would shove things at many times the true speed. */
  private steerLoans(): void {
    const fraction = 1 / Math.max(1, this.stepsInFrame - this.steps);
    for (const body of this.bodies.schedule.awake.keys()) {
      if (!body.physics.loan) continue;
      if (this.steps === 0) this.exemptNeighbours(body, body.physics.loan);
      body.physics.loan.steer(fraction);
    }
    this.steps++;
  }

  private exemptNeighbours(lent: ProxyBody, loan: Loan): void {
    if (!lent.shape || !lent.readFrame()) return;
    const { sphere } = lent.shape;
    toParent(centre, 0, lent.frame.pose, sphere, 0);
    for (const { id, physics, shape, frame } of this.bodies.schedule.awake.keys()) {
      if (id === 0 || physics.loan || !physics.dynamicBody || physics.dynamicBody.isDisposed || !shape) continue;
      toParent(otherCentre, 0, frame.pose, shape.sphere, 0);
      const reach = EXEMPT_RADII * (sphere[3] + shape.radius) + loan.lag + EXEMPT_TIME * length3(physics.velocity);
      if (distance3(centre, 0, otherCentre, 0) < reach) loan.exempt(physics.dynamicBody);
    }
  }
}
