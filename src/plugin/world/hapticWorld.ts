import type { CollisionFilter } from "../collision/filter.js";
import type { Body } from "../dynamics/body.js";
import type { EffectOptions } from "../materials/effect.js";
import { checkEffectCount } from "../materials/effect.js";
import type { SurfaceMaterial } from "../materials/material.js";
import { createPose, relativePose } from "../math/pose.js";
import { checkPose, parse } from "../math/validation.js";
import type { QuatLike, Vec3Like } from "../math/vector.js";
import { copy3 } from "../math/vector.js";
import { bakeTree, withClods } from "../shapes/bake.js";
import type { BakedShape } from "../shapes/shape.js";
import { bakedShape, Shape } from "../shapes/shape.js";
import type { Tool } from "../tools/tool.js";
import type { ToolKind, ToolSpec } from "../tools/toolSpec.js";
import { usesContactQuery } from "../tools/toolSpec.js";
import { buildLattice, lowestLayers } from "../volumes/chainmail/buildLattice.js";
import { surfaceNets } from "../volumes/chainmail/surfaceNets.js";
import type { VolumeOptions } from "../volumes/volumeOptions.js";
import { MAX_VOLUMES, parseVolume } from "../volumes/volumeOptions.js";
import type { HapticBody } from "./bodyHandle.js";
import { BodyHandle } from "./bodyHandle.js";
import type { WorldEffect } from "./effectHandle.js";
import { EffectHandle } from "./effectHandle.js";
import { LocalScene } from "./localScene.js";
import type { BodyOptions, ToolOptions, WorldOptions } from "./options.js";
import { bodySchema, materialFor, parseTool, worldSchema } from "./options.js";
import type { Simulation } from "./simulation.js";
import type { HapticTool } from "./toolHandle.js";
import { ToolHandle } from "./toolHandle.js";
import type { HapticVolume } from "./volumeHandle.js";
import { VolumeHandle } from "./volumeHandle.js";

/** The haptic simulation, stepped by its caller. The same calls always give the same results. */
export class HapticWorld {
  private readonly scene: LocalScene;
  private readonly simulation: Simulation;
  private readonly tools = new Set<ToolHandle>();
  private readonly effects = new Set<WorldEffect>();
  private readonly gravity: Float64Array;
  private hasDynamicBodies = false;

  constructor(options: WorldOptions = {}) {
    const { rate, contactRate = rate, gravity } = parse("HapticWorld", worldSchema, options);
    this.scene = new LocalScene(Math.max(1, Math.round(rate / contactRate)));
    this.simulation = this.scene.simulation;
    this.simulation.clock.dt = 1 / rate;
    this.gravity = Float64Array.from(gravity);
  }

  addBody(shape: BakedShape, options: BodyOptions = {}): HapticBody {
    const { scene } = this;
    const baked = parse("addBody", bakedShape, shape);
    const { mass, ...given } = parse("addBody", bodySchema, options);
    for (const kind of this.toolKinds) checkBakedFor("addBody: the shape", baked, kind);
    const material = materialFor("addBody", given.material, baked, given.faceMaterials);
    // Bodies meet each other through their CLODs, whatever tools they were baked for.
    if (mass !== undefined && !this.hasDynamicBodies)
      for (const other of this.simulation.bodies.all) scene.complete(other);
    this.hasDynamicBodies ||= mass !== undefined;
    const body = this.createBody(this.hasDynamicBodies ? withClods(baked) : baked, material, given);
    if (mass !== undefined)
      scene.send({ type: "dynamics", id: body.id, spec: { ...body.shape.mass, mass, gravity: this.gravity } });
    return this.keep(body.id, new BodyHandle(body, scene));
  }

  /** A soft body of linked voxels. Points, spheres and lines deform it; all else meets its surface as it is at rest. */
  addVolume(options: VolumeOptions): HapticVolume {
    const given = parseVolume("addVolume", options);
    const { grid, pins, stretch, compression, shear, plasticity, recovery } = given;
    if (this.simulation.volumes.all.length === MAX_VOLUMES)
      throw new RangeError(`addVolume: a world can have at most ${MAX_VOLUMES} volumes`);
    const lattice = buildLattice(grid, pins ?? lowestLayers(grid, 0), {
      stretch,
      compression,
      shear,
      plasticity,
      recovery,
    });
    const surface = Shape.pack(bakeTree(surfaceNets(grid)), false);
    const shape = this.hasDynamicBodies || this.toolKinds.includes("rigid") ? withClods(surface) : surface;
    const body = this.createBody(shape, materialFor("addVolume", given.material, shape), given);
    this.scene.send({ type: "volume", id: body.id, lattice });
    return this.keep(body.id, new VolumeHandle(body, this.scene));
  }

  removeBody(body: HapticBody): void {
    const { scene } = this;
    if (!(body instanceof BodyHandle) || scene.handles.get(body.body.id) !== body) return;
    scene.handles.delete(body.body.id);
    scene.send({ type: "dropBody", id: body.body.id });
  }

  /** Tools feel each other, unless their groups and masks say otherwise. */
  addTool(options: ToolOptions): HapticTool {
    const { scene } = this;
    const { bodies, tools } = this.simulation;
    const { spec: own, shape } = parseTool(scene.newId(), options, this.gravity);
    const spec = options.kind === "grip" ? this.tieGrip(own, options.tool) : own;
    tools.freeSlots(spec.kind);
    if (shape) checkBakedFor("addTool: the shape", shape, "rigid");
    for (const body of bodies.all) if (!body.volume) checkBakedFor("addTool: a body's shape", body.shape, spec.kind);
    for (const body of shape ? bodies.all : []) scene.complete(body);
    scene.send({ type: "tool", spec, shape });
    const handle = new ToolHandle(tools.get(spec.id) as Tool, shape, scene);
    this.tools.add(handle);
    return this.keep(-spec.id, handle);
  }

  removeTool(tool: HapticTool): void {
    const handle = tool as ToolHandle;
    if (!this.tools.delete(handle)) return;
    const { id } = handle.tool.state.spec;
    this.scene.handles.delete(-id);
    this.scene.send({ type: "dropTool", id });
    this.handOver(handle);
  }

  /** It acts on every tool, and fades in. */
  addEffect(options: EffectOptions<Vec3Like, HapticBody>): WorldEffect {
    checkEffectCount("addEffect", this.effects.size);
    const effect = new EffectHandle(this.scene.newId(), this.scene, options);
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

  private get toolKinds(): ToolKind[] {
    return Array.from(this.tools, ({ tool }) => tool.state.spec.kind);
  }

  private keep<Handle extends HapticBody | HapticTool>(id: number, handle: Handle): Handle {
    this.scene.handles.set(id, handle);
    return handle;
  }

  private createBody(
    shape: Shape,
    material: SurfaceMaterial,
    { position, rotation, group, mask }: CollisionFilter & { position: Vec3Like; rotation: QuatLike },
  ): Body {
    const id = this.scene.newId();
    this.scene.send({ type: "body", id, shape, material, pose: createPose(position, rotation), group, mask });
    return this.simulation.bodies.get(id) as Body;
  }

  private tieGrip(spec: ToolSpec, held: HapticTool): ToolSpec {
    const state = this.tools.has(held as ToolHandle) ? (held as ToolHandle).tool.state : undefined;
    if (state?.spec.kind !== "rigid") throw new RangeError("addTool: tool must be a rigid tool of this world");
    const grip = createPose();
    relativePose(grip, state.pose, spec.pose);
    return { ...spec, holds: state.spec.id, pose: state.pose.slice(), grip };
  }

  /** The first grip on a rigid tool that has been removed becomes that tool, and any others hold it. */
  private handOver({ tool: { state: removed }, shape }: ToolHandle): void {
    const { pose, group, mask } = removed;
    let holds = 0;
    for (const handle of this.tools) {
      const own = handle.tool.state.spec;
      if (own.holds !== removed.spec.id) continue;
      const { id, grip, scale, stiffness, maxForce } = own;
      const spec = holds
        ? { ...own, pose, holds }
        : { ...removed.spec, id, pose, grip, scale, stiffness, maxForce, group, mask };
      handle.shape = holds ? undefined : shape;
      this.scene.send({ type: "tool", spec, shape: handle.shape, replaces: id });
      handle.tool = this.simulation.tools.get(id) as Tool;
      holds ||= id;
    }
  }
}

/** A line can do without haptic boxes, by exact rays, but like a rigid tool it needs the CLODs. */
function checkBakedFor(what: string, shape: Shape, kind: ToolKind): void {
  if (!usesContactQuery(kind) || shape.patches) return;
  throw new RangeError(`${what} was not baked for ${kind} tools; add "${kind}" to the tools given to bakeShape`);
}
