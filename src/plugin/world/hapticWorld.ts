import { Body } from "../dynamics/body.js";
import { checkEffectCount, type EffectOptions } from "../materials/effect.js";
import { createPose } from "../math/pose.js";
import { checkPose, parse } from "../math/validation.js";
import { copy3, type Vec3Like } from "../math/vector.js";
import { ContactQuery } from "../queries/contactQuery.js";
import { DirectLink } from "../queries/directLink.js";
import { bakeTree, withClods } from "../shapes/bake.js";
import { type BakedShape, Shape, type ToolKind } from "../shapes/shape.js";
import { buildLattice, lowestLayers } from "../volumes/chainmail/buildLattice.js";
import { surfaceNets } from "../volumes/chainmail/surfaceNets.js";
import { MAX_VOLUMES, parseVolume, type VolumeOptions } from "../volumes/volumeOptions.js";
import { EffectHandle, type WorldEffect } from "./effectHandle.js";
import { BodyHandle, type HapticBody, type HapticTool, ToolHandle } from "./handles.js";
import {
  type BodyOptions,
  bakedShape,
  bodySchema,
  materialFor,
  parseTool,
  type ToolOptions,
  type WorldOptions,
  worldSchema,
} from "./options.js";
import { Simulation } from "./simulation.js";
import { type HapticVolume, VolumeHandle } from "./volumeHandle.js";

/** The haptic simulation, stepped by its caller. The same calls always give the same results. */
export class HapticWorld {
  private readonly simulation = new Simulation();
  private readonly ticksPerQuery: number;
  private readonly tools = new Map<HapticTool, ToolKind>();
  private readonly effects = new Set<WorldEffect>();
  private readonly gravity: Float64Array;
  private hasDynamicBodies = false;
  private lastId = 0;

  constructor(options: WorldOptions = {}) {
    const { rate, contactRate = rate, gravity } = parse("HapticWorld", worldSchema, options);
    this.simulation.clock.dt = 1 / rate;
    this.gravity = Float64Array.from(gravity);
    this.ticksPerQuery = Math.max(1, Math.round(rate / contactRate));
  }

  addBody(shape: BakedShape, options: BodyOptions = {}): HapticBody {
    const baked = parse("addBody", bakedShape, shape);
    const { position, rotation, material, mass } = parse("addBody", bodySchema, options);
    for (const kind of this.tools.values()) checkBakedFor("addBody: the shape", baked, kind);
    const body = new Body(
      ++this.lastId,
      baked,
      materialFor("addBody", material, baked),
      createPose(position, rotation),
    );
    this.simulation.bodies.add(body);
    if (mass !== undefined) this.makeDynamic(body, mass);
    else if (this.hasDynamicBodies) body.shape = withClods(baked);
    return new BodyHandle(body, this.simulation);
  }

  /** A soft body of linked voxels. Points and lines deform it; all else meets its surface as it is at rest. */
  addVolume(options: VolumeOptions): HapticVolume {
    const { simulation } = this;
    const { grid, pins, position, rotation, material, stretch, compression, shear, plasticity, recovery } = parseVolume(
      "addVolume",
      options,
    );
    if (simulation.volumes.all.length === MAX_VOLUMES)
      throw new RangeError(`addVolume: a world can have at most ${MAX_VOLUMES} volumes`);
    const lattice = buildLattice(grid, pins ?? lowestLayers(grid, 0), {
      stretch,
      compression,
      shear,
      plasticity,
      recovery,
    });
    const surface = Shape.pack(bakeTree(surfaceNets(grid)), false);
    const shape = this.hasDynamicBodies || [...this.tools.values()].includes("rigid") ? withClods(surface) : surface;
    const body = new Body(
      ++this.lastId,
      shape,
      materialFor("addVolume", material, shape),
      createPose(position, rotation),
    );
    simulation.bodies.add(body);
    simulation.setVolume(body, lattice);
    return new VolumeHandle(body, simulation);
  }

  removeBody(body: HapticBody): void {
    const { bodies } = this.simulation;
    if (body instanceof BodyHandle && bodies.get(body.body.id) === body.body) this.simulation.removeBody(body.body);
  }

  addTool(options: ToolOptions): HapticTool {
    const { bodies } = this.simulation;
    const { spec, shape } = parseTool(++this.lastId, options, this.gravity);
    if (shape) checkBakedFor("addTool: the shape", shape, "rigid");
    for (const body of bodies.all) {
      if (!body.volume) checkBakedFor("addTool: a body's shape", body.shape, spec.kind);
      else if (shape) body.shape = withClods(body.shape);
    }
    const link = (): DirectLink =>
      new DirectLink(
        ContactQuery.ofTool(spec, shape, (id) => bodies.get(id)),
        this.ticksPerQuery,
      );
    const handle = new ToolHandle(this.simulation.addTool(spec, shape, link));
    this.tools.set(handle, spec.kind);
    return handle;
  }

  removeTool(tool: HapticTool): void {
    if (this.tools.delete(tool)) this.simulation.removeTool((tool as ToolHandle).tool);
  }

  /** It acts on every tool, and fades in. */
  addEffect(options: EffectOptions<Vec3Like, HapticBody>): WorldEffect {
    checkEffectCount("addEffect", this.effects.size);
    const effect = new EffectHandle(++this.lastId, this.simulation, options);
    this.effects.add(effect);
    return effect;
  }

  /** It fades out. */
  removeEffect(effect: WorldEffect): void {
    if (this.effects.delete(effect)) (effect as EffectHandle).remove();
  }

  /** Where the scene is seen from. Only tools with `detail.viewAngle` use it. */
  setViewpoint(position: Vec3Like): void {
    checkPose("setViewpoint", position);
    copy3(this.simulation.viewpoint, 0, position, 0);
  }

  /** One tick, contact query included. */
  step(): void {
    this.simulation.step();
  }

  /** Bodies meet each other through their CLODs, whatever tools they were baked for. */
  private makeDynamic(body: Body, mass: number): void {
    const { simulation } = this;
    const { bodies } = simulation;
    for (const other of this.hasDynamicBodies ? [body] : bodies.all) other.shape = withClods(other.shape);
    this.hasDynamicBodies = true;
    const spec = { ...body.shape.mass, mass, gravity: this.gravity };
    const contacts = ContactQuery.ofBody(spec, body.shape, (id) => bodies.get(id));
    simulation.makeDynamic(body, spec, new DirectLink(contacts, this.ticksPerQuery));
  }
}

/** A line can do without haptic boxes, by exact rays, but like a rigid tool it needs the CLODs. */
function checkBakedFor(what: string, shape: Shape, kind: ToolKind): void {
  if (kind === "point" || shape.patches) return;
  throw new RangeError(`${what} was not baked for ${kind} tools; add "${kind}" to the tools given to bakeShape`);
}
