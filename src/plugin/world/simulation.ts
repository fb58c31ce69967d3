import { Clock } from "../math/clock.js";
import { vec3 } from "../math/vector.js";
import { MAX_TOOLS } from "./body.js";
import { BodySet } from "./bodySet.js";
import type { ContactLink } from "./contactForecast.js";
import { CoupledTool, type Surroundings } from "./coupledTool.js";
import { EffectSet } from "./effectSet.js";
import { PointTool } from "./pointTool.js";
import type { Shape } from "./shape.js";
import { type Tool, ToolState } from "./tool.js";
import { ToolEffects } from "./toolEffects.js";
import type { ToolSpec } from "./toolSpec.js";

/** The servo tick's whole state. It knows nothing of threads or of real time: its host sets the clock. */
export class Simulation implements Surroundings {
  readonly clock = new Clock();
  readonly bodies = new BodySet();
  /** Metres a second squared. It gives weight to tools added after it is set. */
  readonly gravity = vec3();
  readonly viewpoint = vec3();
  readonly effects = new EffectSet();
  private readonly tools: Tool[] = [];
  /** In step with `tools`. */
  private readonly toolEffects: ToolEffects[] = [];

  /** A point tool finds its own contacts, so `link` is asked for only by the others. */
  addTool(spec: ToolSpec, shape: Shape | undefined, link: () => ContactLink): Tool {
    let slot = 0;
    while (this.tools.some((tool) => tool.state.slot === slot)) slot++;
    if (slot === MAX_TOOLS) throw new RangeError(`addTool: a world can have at most ${MAX_TOOLS} tools`);
    const state = new ToolState(spec, slot, this.bodies);
    const tool =
      spec.kind === "point" ? new PointTool(state, this.bodies) : new CoupledTool(state, shape, link(), this);
    this.tools.push(tool);
    this.toolEffects.push(new ToolEffects(state, this.effects, this.bodies));
    return tool;
  }

  removeTool(tool: Tool): void {
    const index = this.tools.indexOf(tool);
    if (index >= 0) for (const list of [this.tools, this.toolEffects]) list.splice(index, 1);
    tool.state.force.fill(0);
    tool.state.torque.fill(0);
  }

  /** Advances by `clock.dt`. */
  step(): void {
    const { clock, tools } = this;
    clock.now += clock.dt;
    this.bodies.advance(clock);
    this.effects.advance(clock);
    for (let i = 0; i < tools.length; i++) {
      const tool = tools[i];
      if (tool instanceof PointTool) tool.dent.recover(clock);
      if (tool.state.isJustPlaced) this.toolEffects[i].restart();
      else {
        tool.step(clock);
        this.toolEffects[i].apply(clock);
      }
      tool.state.isJustPlaced = false;
    }
  }
}
