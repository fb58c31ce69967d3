import type { Body } from "../../dynamics/body.js";
import type { ContactSolver } from "../../dynamics/contactSolver.js";
import { Row } from "../../dynamics/contactSolver.js";
import { Cushion } from "../../dynamics/cushion.js";
import type { RowSource } from "../../dynamics/islandStepper.js";
import type { RigidBody } from "../../dynamics/rigidBody.js";
import type { Clock } from "../../math/clock.js";
import { createTwist } from "../../math/pose.js";
import { UNSET } from "../../math/unset.js";
import { copy3, dot3, tangentBasis, vec3 } from "../../math/vector.js";
import type { ToolState } from "../toolState.js";
import type { Supports } from "./supports.js";
import { MAX_SUPPORTS } from "./supports.js";

/** The surfaces that hold the proxy, and two more that squeeze it. */
const MAX_PRESSES = MAX_SUPPORTS + 2;
/** A sphere that is squeezed against another body pushes back this many times as stiffly as its spring. */
const SQUEEZE_STIFFNESS = 50;
/**
 * A sphere resists twisting as a fingertip does (Barbagli and others 2004), or what two of them pinch would swing freely.
 * In its radii: the lever on which friction acts, and the lever at which the twist is as stiff as the spring.
 */
const [TWIST_LEVER, TWIST_STIFFNESS_LEVER] = [0.5, 4];

const inwards = vec3();
const tangentU = vec3();
const tangentV = vec3();
const moved = vec3();

/**
 * What a point or a sphere does in one tick to the bodies that it can move. Its spring goes into their implicit step,
 * so a body of any mass is stable under it, and the hand's force is corrected by how far each gave way.
 */
export class PointPresses implements RowSource {
  readonly bodies: (Body | undefined)[] = new Array(MAX_PRESSES).fill(undefined);
  count = 0;
  /** Set by the tool: the slope of its force along the normal and across it, and the coefficient of friction. */
  stiffness = UNSET;
  sidewaysStiffness = UNSET;
  friction = UNSET;
  /** Set by the tool: how far the device has moved and turned in this tick. */
  readonly deviceStep = createTwist();
  /** Set it before `addSqueeze`: how deep the body is in the sphere. */
  overlap = UNSET;
  /** The torque of twisting friction on the sphere, in world units. */
  readonly torque = vec3();
  readonly greatestLoad: number;
  /** For each press: the way that the body pushes the proxy, its force, and its number among the supports or -1. */
  private readonly normals = new Float64Array(3 * MAX_PRESSES);
  private readonly forces = new Float64Array(3 * MAX_PRESSES);
  private readonly supportOf = new Int32Array(MAX_PRESSES);
  private readonly contacts = new Int32Array(MAX_PRESSES);
  private readonly cushion: Cushion;
  /** The torque about the main support's normal, on its body; and that body as of the last solve. */
  private twist = UNSET;
  private twisted: Body | undefined = undefined;

  constructor(
    private readonly tool: ToolState,
    private readonly supports: Supports,
  ) {
    this.cushion = new Cushion(tool.spec.scale);
    this.greatestLoad = 2 * tool.spec.maxForce;
  }

  get isInSolve(): boolean {
    for (let i = 0; i < this.count; i++) if (this.solvedBody(i)) return true;
    return false;
  }

  clear(): void {
    if (this.count === 0) this.twisted = undefined;
    this.count = this.torque[0] = this.torque[1] = this.torque[2] = 0;
  }

  /** Adds the supports that can move. Their forces must have been shared. */
  addSupports(): void {
    const { bodies, normals, forces, count } = this.supports;
    for (let i = 0; i < count; i++) {
      if (!bodies[i]?.rigid || dot3(forces, 3 * i, normals, 3 * i) <= 0) continue;
      copy3(this.normals, 3 * this.count, normals, 3 * i);
      copy3(this.forces, 3 * this.count, forces, 3 * i);
      this.supportOf[this.count] = i;
      this.bodies[this.count++] = bodies[i];
    }
  }

  /** For a body that presses a sphere against another. The other bears that, so the hand feels none of it. */
  addSqueeze(body: Body, normals: Float64Array, at: number): void {
    const { stiffness, scale } = this.tool.spec;
    if (!body.rigid || this.count === MAX_PRESSES - MAX_SUPPORTS) return;
    for (let axis = 0; axis < 3; axis++) {
      this.normals[3 * this.count + axis] = normals[at + axis];
      this.forces[3 * this.count + axis] = (normals[at + axis] * SQUEEZE_STIFFNESS * stiffness * this.overlap) / scale;
    }
    this.supportOf[this.count] = -1;
    this.bodies[this.count++] = body;
  }

  assemble(solver: ContactSolver, clock: Clock): void {
    const { cushion, forces, deviceStep } = this;
    const { rows } = solver;
    const { pose: point, spec } = this.tool;
    for (let i = 0; i < this.count; i++) {
      const rigid = this.solvedBody(i);
      if (!rigid) continue;
      for (let axis = 0; axis < 3; axis++) inwards[axis] = -this.normals[3 * i + axis];
      cushion.stiffness = spec.stiffness / spec.scale;
      cushion.mass = rigid.mass;
      cushion.load = -dot3(forces, 3 * i, inwards, 0);
      cushion.evaluate();
      const isSqueeze = this.supportOf[i] < 0;
      const damping = isSqueeze ? 0 : cushion.damping / clock.dt;
      const stiffness = isSqueeze ? SQUEEZE_STIFFNESS * cushion.stiffness : this.stiffness + damping;
      this.contacts[i] = solver.addContact(rigid, undefined);
      const at = this.contacts[i] * Row.stride;
      solver.writeRow(at + Row.normal, point, inwards, rigid);
      rows[at + Row.stiffness] = stiffness;
      rows[at + Row.gap] = -(cushion.load + damping * dot3(deviceStep, 0, inwards, 0)) / stiffness;
      if (isSqueeze) continue;
      tangentBasis(tangentU, tangentV, inwards);
      const u = -dot3(forces, 3 * i, tangentU, 0);
      const v = -dot3(forces, 3 * i, tangentV, 0);
      solver.writeRow(at + Row.tangentU, point, tangentU, rigid);
      solver.writeRow(at + Row.tangentV, point, tangentV, rigid);
      rows[at + Row.frictionLimit] = Math.max(Math.sqrt(u * u + v * v), this.friction * cushion.load);
      if (spec.radius > 0 && this.supportOf[i] === 0) this.assembleTwist(solver, i);
      cushion.load = Math.sqrt(u * u + v * v);
      cushion.evaluate();
      const sidewaysDamping = cushion.damping / clock.dt;
      rows[at + Row.stickU] = u + sidewaysDamping * dot3(deviceStep, 0, tangentU, 0);
      rows[at + Row.stickV] = v + sidewaysDamping * dot3(deviceStep, 0, tangentV, 0);
      rows[at + Row.frictionStiffness] = this.sidewaysStiffness + sidewaysDamping;
    }
  }

  /** Leaves the tool with the force of the end of the step. */
  record({ rows, twist }: ContactSolver): void {
    const { forces, normals, supports } = this;
    const { force, pose, spec } = this.tool;
    for (let i = 0; i < this.count; i++) {
      const rigid = this.solvedBody(i);
      const support = this.supportOf[i];
      if (!rigid || support < 0) continue;
      const at = this.contacts[i] * Row.stride;
      const first = 6 * rigid.block;
      for (let axis = 0; axis < 3; axis++) {
        const next = (axis + 1) % 3;
        const last = (axis + 2) % 3;
        const swing =
          twist[first + 3 + next] * (pose[last] - rigid.pose[last]) -
          twist[first + 3 + last] * (pose[next] - rigid.pose[next]);
        moved[axis] = twist[first + axis] + swing;
      }
      const load = dot3(forces, 3 * i, normals, 3 * i);
      const rise = dot3(moved, 0, normals, 3 * i);
      const pushed = Math.max(0, load + this.stiffness * rise);
      const sticks = rows[at + Row.frictionLimit] > 0 && rows[at + Row.slips] === 0;
      for (let axis = 0; axis < 3; axis++) {
        const normal = normals[3 * i + axis];
        const stretch = sticks ? this.sidewaysStiffness * (moved[axis] - rise * normal) : 0;
        const solved = pushed * normal + Math.min(1, pushed / load) * (forces[3 * i + axis] - load * normal + stretch);
        force[axis] += solved - forces[3 * i + axis];
        supports.forces[3 * support + axis] = solved;
      }
      if (spec.radius === 0 || support > 0) continue;
      this.twist = rows[at + Row.stride + Row.load];
      for (let axis = 0; axis < 3; axis++) this.torque[axis] = this.twist * normals[3 * i + axis];
    }
  }

  /** A row that pulls and pushes about `inwards`, as far as friction holds. It follows the press's own row. */
  private assembleTwist(solver: ContactSolver, press: number): void {
    const { rows } = solver;
    const { radius } = this.tool.spec;
    const body = this.bodies[press] as Body;
    const at = solver.addContact(body.rigid as RigidBody, undefined) * Row.stride;
    const stiffness = this.cushion.stiffness * (TWIST_STIFFNESS_LEVER * radius) ** 2;
    if (body !== this.twisted) this.twist = 0;
    this.twisted = body;
    solver.writeTurnRow(at + Row.normal, inwards);
    rows[at + Row.stiffness] = stiffness;
    rows[at + Row.gap] = -this.twist / stiffness - dot3(this.deviceStep, 3, inwards, 0);
    rows[at + Row.greatestPull] = rows[at + Row.greatestPush] =
      this.friction * this.cushion.load * TWIST_LEVER * radius;
  }

  private solvedBody(press: number): RigidBody | undefined {
    const { rigid } = this.bodies[press] as Body;
    return rigid !== undefined && rigid.block >= 0 ? rigid : undefined;
  }
}
