import type { Body } from "../../dynamics/body.js";
import { type ContactSolver, Row } from "../../dynamics/contactSolver.js";
import { Cushion } from "../../dynamics/cushion.js";
import type { RigidBody } from "../../dynamics/rigidBody.js";
import type { Clock } from "../../math/clock.js";
import { copy3, dot3, length3, tangentBasis, vec3 } from "../../math/vector.js";
import type { ToolState } from "../tool.js";

/** A point rests on at most three surfaces. */
export const MAX_PRESSES = 3;

const inwards = vec3();
const tangentU = vec3();
const tangentV = vec3();

/**
 * What a point tool does to the dynamic bodies that it touches in one tick. Its spring goes into their implicit step,
 * so a body of any mass is stable under it, and the hand's force is corrected by how far each gave way.
 */
export class PointPresses {
  readonly bodies: (Body | undefined)[] = new Array(MAX_PRESSES).fill(undefined);
  count = 0;
  /** Set by the tool: the slope of its force against depth, and how far the device has moved in this tick. */
  stiffness = 0.5;
  readonly deviceStep = vec3();
  readonly greatestLoad: number;
  /** For each press: the way that the body pushes the point, and the part of the hand's force that it gives. */
  private readonly normals = new Float64Array(3 * MAX_PRESSES);
  private readonly forces = new Float64Array(3 * MAX_PRESSES);
  private readonly contacts = new Int32Array(MAX_PRESSES);
  private readonly cushion: Cushion;

  constructor(private readonly tool: ToolState) {
    this.cushion = new Cushion(tool.spec.scale);
    this.greatestLoad = 2 * tool.spec.maxForce;
  }

  /** Whether any of its bodies is in the solve in progress. */
  get isInSolve(): boolean {
    for (let i = 0; i < this.count; i++) if (this.solvedBody(i)) return true;
    return false;
  }

  add(body: Body, normal: Float64Array, force: Float64Array): void {
    if (!body.dynamic || this.count === MAX_PRESSES || dot3(force, 0, normal, 0) <= 0) return;
    copy3(this.normals, 3 * this.count, normal, 0);
    copy3(this.forces, 3 * this.count, force, 0);
    this.bodies[this.count++] = body;
  }

  assemble(solver: ContactSolver, clock: Clock): void {
    const { cushion, forces, deviceStep } = this;
    const { rows } = solver;
    const point = this.tool.pose;
    for (let i = 0; i < this.count; i++) {
      const rigid = this.solvedBody(i);
      if (!rigid) continue;
      for (let axis = 0; axis < 3; axis++) inwards[axis] = -this.normals[3 * i + axis];
      cushion.stiffness = this.tool.spec.stiffness / this.tool.spec.scale;
      cushion.mass = rigid.mass;
      cushion.load = -dot3(forces, 3 * i, inwards, 0);
      cushion.evaluate();
      const damping = cushion.damping / clock.dt;
      const stiffness = this.stiffness + damping;
      this.contacts[i] = solver.addContact(rigid, undefined);
      const at = this.contacts[i] * Row.stride;
      solver.writeRow(at + Row.normal, point, inwards, rigid);
      rows[at + Row.stiffness] = stiffness;
      rows[at + Row.gap] = -(cushion.load + damping * dot3(deviceStep, 0, inwards, 0)) / stiffness;

      tangentBasis(tangentU, tangentV, inwards);
      const u = -dot3(forces, 3 * i, tangentU, 0);
      const v = -dot3(forces, 3 * i, tangentV, 0);
      solver.writeRow(at + Row.tangentU, point, tangentU, rigid);
      solver.writeRow(at + Row.tangentV, point, tangentV, rigid);
      rows[at + Row.stickU] = u + damping * dot3(deviceStep, 0, tangentU, 0);
      rows[at + Row.stickV] = v + damping * dot3(deviceStep, 0, tangentV, 0);
      rows[at + Row.frictionStiffness] = stiffness;
      rows[at + Row.frictionLimit] = Math.sqrt(u * u + v * v);
    }
  }

  /** Leaves the tool with the force of the end of the step. */
  record({ rows, twist }: ContactSolver): void {
    const { forces, normals } = this;
    const { force, spec } = this.tool;
    for (let i = 0; i < this.count; i++) {
      const rigid = this.solvedBody(i);
      if (!rigid) continue;
      let given = 0;
      for (let k = 0; k < 6; k++) given += rows[this.contacts[i] * Row.stride + k] * twist[6 * rigid.block + k];
      const relief = Math.min(1, (this.stiffness * given) / dot3(forces, 3 * i, normals, 3 * i));
      for (let axis = 0; axis < 3; axis++)
        force[axis] -= relief > 0 ? relief * forces[3 * i + axis] : this.stiffness * given * normals[3 * i + axis];
      const size = length3(force);
      if (size > spec.maxForce) for (let axis = 0; axis < 3; axis++) force[axis] *= spec.maxForce / size;
    }
  }

  private solvedBody(press: number): RigidBody | undefined {
    const { rigid } = this.bodies[press] as Body;
    return rigid !== undefined && rigid.block >= 0 ? rigid : undefined;
  }
}
