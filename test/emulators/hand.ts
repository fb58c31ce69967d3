import { DeviceLoop } from "../../src/plugin/devices/deviceLoop.js";
import { Workspace } from "../../src/plugin/devices/workspace.js";

const SUBSTEPS = 10;

/**
 * A hand on a three-axis device, behind the driver interface. The two are one mass with damping. The arm pulls it
 * towards `target` by a spring, and adds `lean`. The encoders count in steps, and the motors lag and saturate.
 */
export class SimulatedHand {
  limits = { maxForce: 3.3, maxStiffness: 5000, workspaceRadius: 0.1, staleAfter: 0 };
  mass = 0.15;
  damping = 4;
  armStiffness = 150;
  encoderStep = 5e-5;
  delayTicks = 1;
  lean = [0, 0, 0];
  velocity = [0, 0, 0];
  isReading = true;
  isClosed = false;
  commands = [];

  constructor(position, settings = {}) {
    this.position = [...position];
    this.target = [...position];
    Object.assign(this, settings);
  }

  read(sample, clock) {
    const motor = this.commands.at(-1 - this.delayTicks) ?? [0, 0, 0];
    const dt = clock.dt / SUBSTEPS;
    for (let axis = 0; axis < 3; axis++) {
      const output = Math.max(-this.limits.maxForce, Math.min(this.limits.maxForce, motor[axis]));
      for (let i = 0; i < SUBSTEPS; i++) {
        const arm = this.armStiffness * (this.target[axis] - this.position[axis]) + this.lean[axis];
        this.velocity[axis] += (dt * (arm + output - this.damping * this.velocity[axis])) / this.mass;
        this.position[axis] += dt * this.velocity[axis];
      }
      sample.pose[axis] = Math.round(this.position[axis] / this.encoderStep) * this.encoderStep;
    }
    return this.isReading;
  }

  write(force) {
    this.commands.push([...force]);
  }

  close() {
    this.isClosed = true;
  }
}

/** Closes the loop between a hand and a tool of a `HapticWorld`. */
export function connect(world, tool, hand, workspace = new Workspace(false)) {
  const loop = new DeviceLoop(world.simulation, hand, workspace);
  loop.tool = tool.tool;
  loop.clock.dt = world.simulation.clock.dt;
  const run = (ticks) =>
    Array.from({ length: ticks }, () => {
      loop.tick();
      return { force: hand.commands.at(-1), position: [...hand.position] };
    });
  return { loop, run };
}
