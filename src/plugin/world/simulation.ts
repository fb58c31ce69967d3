import { type Body, MAX_TOOLS } from "../dynamics/body.js";
import { BodySet } from "../dynamics/bodySet.js";
import type { ContactLink } from "../dynamics/contactForecast.js";
import { DynamicBody } from "../dynamics/dynamicBody.js";
import { DynamicSet } from "../dynamics/dynamicSet.js";
import type { DynamicSpec } from "../dynamics/dynamicSpec.js";
import { IslandStepper } from "../dynamics/island.js";
import type { Mover, Surroundings } from "../dynamics/mover.js";
import { EffectSet } from "../forces/effectSet.js";
import { ToolEffects } from "../forces/toolEffects.js";
import { Clock } from "../math/clock.js";
import { vec3 } from "../math/vector.js";
import type { Shape } from "../shapes/shape.js";
import { CoupledTool } from "../tools/coupled/coupledTool.js";
import { PointTool } from "../tools/point/pointTool.js";
import { type Tool, ToolState } from "../tools/tool.js";
import type { ToolSpec } from "../tools/toolSpec.js";
import { VolumeTouch } from "../tools/volumeTouch.js";
import type { Lattice } from "../volumes/chainmail/lattice.js";
import { VolumeSet } from "../volumes/volumeSet.js";

/** The servo tick's whole state. It knows nothing of threads or of real time: its host sets the clock. */
export class Simulation implements Surroundings {
  readonly clock = new Clock();
  readonly bodies = new BodySet();
  readonly dynamics: DynamicSet;
  readonly viewpoint = vec3();
  readonly effects = new EffectSet();
  readonly volumes = new VolumeSet();
  private readonly tools: Tool[] = [];
  /** In step with `tools`. */
  private readonly volumeTouches: VolumeTouch[] = [];
  private readonly toolEffects: ToolEffects[] = [];
  private readonly islands = new IslandStepper();
  /** Those of the coupled tools that move in this tick. */
  private readonly toolMovers: (Mover | undefined)[] = new Array(MAX_TOOLS).fill(undefined);
  private toolMoverCount = 0;

  /** `borrowsBodies` says that its dynamic bodies are a physics engine's. */
  constructor(borrowsBodies = false) {
    this.dynamics = new DynamicSet(this.bodies, borrowsBodies);
  }

  /** A point tool finds its own contacts, so `link` is asked for only by the others. */
  addTool(spec: ToolSpec, shape: Shape | undefined, link: () => ContactLink): Tool {
    let slot = 0;
    while (this.tools.some((tool) => tool.state.slot === slot)) slot++;
    if (slot === MAX_TOOLS) throw new RangeError(`addTool: a world can have at most ${MAX_TOOLS} tools`);
    const state = new ToolState(spec, slot, this.bodies);
    const tool =
      spec.kind === "point" ? new PointTool(state, this.bodies) : new CoupledTool(state, shape, link(), this);
    this.tools.push(tool);
    this.volumeTouches.push(new VolumeTouch(state));
    this.toolEffects.push(new ToolEffects(state, this.effects, this.bodies));
    if (tool instanceof PointTool) this.islands.presses.push(tool.presses);
    this.dynamics.scale = spec.scale;
    return tool;
  }

  removeTool(tool: Tool): void {
    const { presses } = this.islands;
    const index = this.tools.indexOf(tool);
    if (index < 0) return;
    for (const list of [this.tools, this.toolEffects, this.volumeTouches]) list.splice(index, 1);
    if (tool instanceof PointTool) presses.splice(presses.indexOf(tool.presses), 1);
    tool.state.force.fill(0);
    tool.state.torque.fill(0);
  }

  /** The body's shape must have CLODs, and so must whatever is to stop it. */
  makeDynamic(body: Body, spec: DynamicSpec, link: ContactLink): DynamicBody {
    const dynamic = new DynamicBody(body, spec, link, this);
    this.dynamics.add(dynamic);
    return dynamic;
  }

  /** Makes a body soft, or rigid again. `memory` is `stateBytes(lattice)` of zeros, if another thread has allocated them. */
  setVolume(body: Body, lattice: Lattice | undefined, memory?: ArrayBuffer): void {
    if (!lattice || !body.volume) body.forgetContacts();
    this.volumes.set(body, lattice, memory);
    this.bodies.revision++;
  }

  /** Gives a body other triangles. Coupled tools and dynamic bodies are kept outside it by their contact queries. */
  reshape(body: Body, shape: Shape, link: ContactLink): void {
    const { shape: former, dynamic } = body;
    body.shape = shape;
    this.bodies.revision++;
    for (const tool of this.tools) if (tool instanceof PointTool) tool.keepSide(body, former);
    if (!dynamic) return;
    const { isAwake, spec } = dynamic;
    const velocity = dynamic.mover.rigid.velocity.slice();
    const successor = this.makeDynamic(body, spec, link);
    if (isAwake) this.dynamics.disturb(successor);
    successor.setVelocity(velocity, 0);
  }

  removeBody(body: Body): void {
    this.volumes.set(body, undefined);
    this.dynamics.remove(body);
    this.bodies.remove(body);
  }

  /** Advances by `clock.dt`. */
  step(): void {
    const { clock, tools, volumes } = this;
    clock.now += clock.dt;
    this.bodies.advance(clock);
    this.effects.advance(clock);
    this.toolMoverCount = 0;
    for (let i = 0; i < tools.length; i++) {
      this.volumeTouches[i].begin(volumes.all);
      this.begin(tools[i]);
    }
    this.dynamics.gather(clock);
    this.stepIslands();
    this.dynamics.finish(clock);
    for (let i = 0; i < tools.length; i++) {
      const tool = tools[i];
      if (tool instanceof CoupledTool && !tool.state.isJustPlaced) tool.finish(clock);
      if (volumes.all.length > 0) this.volumeTouches[i].apply(volumes.all, clock);
      if (tool.state.isJustPlaced) this.toolEffects[i].restart();
      else this.toolEffects[i].apply(clock);
      tool.state.isJustPlaced = false;
    }
    if (volumes.all.length > 0) volumes.step(clock);
  }

  /** A point moves at once, and says what it presses on. A coupled tool gathers its planes, and moves with its island. */
  private begin(tool: Tool): void {
    const { clock, dynamics } = this;
    if (tool instanceof PointTool) {
      const { presses } = tool;
      tool.step(clock);
      for (let i = 0; i < presses.count; i++) dynamics.disturb((presses.bodies[i] as Body).dynamic as DynamicBody);
    } else if (tool instanceof CoupledTool && !tool.state.isJustPlaced) {
      tool.gather(clock);
      dynamics.wakeNeighbours(tool.mover);
      this.toolMovers[this.toolMoverCount++] = tool.mover;
    }
    dynamics.anticipate(tool.state.near, clock);
  }

  private stepIslands(): void {
    const { dynamics } = this;
    const count = this.toolMoverCount + dynamics.awakeCount;
    for (let i = 0; i < count && dynamics.awakeCount > 0; i++) dynamics.joinNeighbours(this.moverAt(i));
    for (let i = 0; i < count; i++) {
      const mover = this.moverAt(i);
      if (mover.first === mover) this.islands.step(mover, this.clock);
    }
  }

  /** The tools come first, so that they are joined before an island can fill. */
  private moverAt(index: number): Mover {
    if (index < this.toolMoverCount) return this.toolMovers[index] as Mover;
    return (this.dynamics.awake[index - this.toolMoverCount] as DynamicBody).mover;
  }
}
