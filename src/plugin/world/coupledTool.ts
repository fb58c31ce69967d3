import { Header, MAX_REPORTED_PLANES, Plane } from "../contact/contactRecords.js";
import { type ContactLaw, ContactPlanes, RECOVERY_FRACTION } from "../dynamics/contactPlanes.js";
import { ContactSolver, Row } from "../dynamics/contactSolver.js";
import { CoupledBody } from "../dynamics/coupledBody.js";
import { Spring } from "../dynamics/spring.js";
import type { Clock } from "../math/clock.js";
import { composePoses, createPose, createTwist, relativePose } from "../math/pose.js";
import { RECOVERY_SPEED } from "../math/tolerances.js";
import { copy3, distance3, length3 } from "../math/vector.js";
import type { Body } from "./body.js";
import type { BodySet } from "./bodySet.js";
import { ContactForecast, type ContactLink } from "./contactForecast.js";
import type { Shape } from "./shape.js";
import { TipContacts } from "./tipContacts.js";
import type { Tool, ToolState } from "./tool.js";
import { toolInertia } from "./toolInertia.js";
import { toolGeometry } from "./toolSpec.js";

/** What a tool needs from its simulation. */
export interface Surroundings {
  readonly bodies: BodySet;
  readonly gravity: Float64Array;
  readonly viewpoint: Float64Array;
}

const MAX_TIP_PLANES = 8;
const MAX_PLANES = MAX_REPORTED_PLANES + MAX_TIP_PLANES;
/** Under the greatest force a contact gives way by this fraction of the skin. */
const SINKING = 0.01;
/** A contact is at least this many times as stiff as the tool's inertia over one tick, so it stops it in one. */
const IMPACT_STIFFNESS = 200;

const allowed = createTwist();

/** A rigid body, or a line with next to no mass, coupled to the device and held by contact planes. */
export class CoupledTool implements Tool {
  readonly tips: TipContacts | undefined;
  private readonly body: CoupledBody;
  private readonly forecast: ContactForecast;
  private readonly planes: ContactPlanes<Body>;
  private readonly solver = new ContactSolver(MAX_PLANES);
  private readonly law: ContactLaw;
  private readonly leastStiffness: number;
  /** The tool's frame as seen from its grip. */
  private readonly fromGrip = createPose();
  private readonly bodies: BodySet;
  private readonly skin: number;
  private isEngaged = false;

  constructor(
    readonly state: ToolState,
    shape: Shape | undefined,
    link: ContactLink,
    { bodies, gravity, viewpoint }: Surroundings,
  ) {
    const { spec } = state;
    const { sphere, skin, tips } = toolGeometry(spec, shape);
    // Turning the tool is as hard as pushing its farthest point.
    const lever = distance3(sphere, 0, spec.grip, 0) + sphere[3];
    const stiffness = spec.stiffness / spec.scale;
    const angular = new Spring(stiffness * lever * lever, spec.maxForce * lever);
    this.body = new CoupledBody(toolInertia(spec, shape), new Spring(stiffness, spec.maxForce), angular);
    this.body.place(state.device);
    for (let axis = 0; shape && axis < 3; axis++) this.body.weight[axis] = spec.mass * gravity[axis];
    relativePose(this.fromGrip, spec.grip, createPose());
    this.planes = new ContactPlanes(MAX_PLANES, spec.scale);
    this.bodies = bodies;
    this.skin = skin;
    this.forecast = new ContactForecast(state, sphere, link, viewpoint);
    this.tips = tips.length > 0 ? new TipContacts(state, tips) : undefined;
    const greatestLoad = 2 * spec.maxForce + length3(this.body.weight);
    this.leastStiffness = greatestLoad / (2 * RECOVERY_FRACTION * SINKING * skin);
    this.law = { stiffness: this.leastStiffness, greatestLoad, recoverySpeed: RECOVERY_SPEED * spec.scale };
    this.solver.negligibleEnergy = 1e-12 * stiffness * skin * skin;
  }

  placeAtDevice(): void {
    const { state } = this;
    this.body.place(state.device);
    composePoses(state.pose, state.device, this.fromGrip);
    this.forecast.forget();
    this.isEngaged = false;
    state.restart();
  }

  step(clock: Clock): void {
    const { state, body, solver, planes, forecast, law } = this;
    forecast.update(body, clock);
    this.gatherPlanes();
    law.stiffness = Math.max(this.leastStiffness, (IMPACT_STIFFNESS * body.inertia.mass) / (clock.dt * clock.dt));
    body.assemble(solver, state.device, clock);
    planes.assemble(solver, state.pose, body.pose, law, clock);
    solver.solve();
    planes.record(solver);
    forecast.region.limit(allowed, solver.twist, state.pose, body.pose);
    body.advance(solver.twist, allowed, clock);
    composePoses(state.pose, body.pose, this.fromGrip);

    state.touchedCount = 0;
    for (let plane = 0; plane < planes.count; plane++) {
      if (!planes.isTouching(plane)) continue;
      if (state.touchedCount === 0) copy3(state.normal, 0, solver.rows, plane * Row.stride + Row.normal);
      state.touch(planes.owners[plane] as Body);
    }
    state.updateHardness(clock);
    this.output();
  }

  private gatherPlanes(): void {
    const { planes, tips } = this;
    const { report, reach } = this.forecast;
    planes.begin();
    for (let i = 0, count = report[Header.count] | 0; i < count; i++) {
      const at = Header.length + i * Plane.stride;
      const owner = this.bodies.get(report[at + Plane.body] | 0);
      if (owner !== undefined && owner.placement === report[at + Plane.placement]) planes.add(report, at, owner);
    }
    if (!tips) return;
    tips.lookahead = reach;
    tips.addTo(planes);
  }

  private output(): void {
    const { state, body } = this;
    const { linear, angular } = body;
    body.stretchTo(state.device);
    // A line gives force from when it touches until it has caught up with the device, and none in free space.
    this.isEngaged = state.touchedCount > 0 || (this.isEngaged && length3(linear.stretch) > this.skin);
    const isFelt = this.forecast.hasReport && !state.isBlind && (state.spec.kind === "rigid" || this.isEngaged);
    const gain = isFelt ? -state.hardness : 0;
    for (let axis = 0; axis < 3; axis++) {
      linear.stretch[axis] *= gain;
      angular.stretch[axis] *= gain;
    }
    this.tips?.addTexture(linear.stretch);
    linear.evaluate();
    angular.evaluate();
    for (let axis = 0; axis < 3; axis++) {
      // Adding zero turns -0 into 0.
      state.force[axis] = linear.force[axis] + 0;
      state.torque[axis] = angular.force[axis] / state.spec.scale + 0;
    }
  }
}
