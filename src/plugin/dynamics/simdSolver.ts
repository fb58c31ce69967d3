import kernelCode from "virtual:solver-kernel";
import { loadKernel, RESERVED_BYTES } from "../math/kernel.js";
import { ContactSolver } from "./contactSolver.js";

interface Kernel {
  readonly memory: WebAssembly.Memory;
  locate(table: number): void;
  solve(unknowns: number, contacts: number): void;
}

const PAGE_BYTES = 65_536;
/** Doubles that the kernel needs for itself, besides one for each body. */
const SCRATCH = 13;

/** A solver whose arrays are in a WebAssembly kernel's memory, and which that kernel solves. */
class SimdSolver extends ContactSolver {
  private readonly scratch: Float64Array;

  constructor(
    bodies: number,
    contacts: number,
    private readonly kernel: Kernel,
  ) {
    kernel.memory.grow(Math.ceil((8 * ContactSolver.doublesFor(bodies, contacts)) / PAGE_BYTES) + 1);
    let end = RESERVED_BYTES;
    const allocate = (length: number): Float64Array => {
      end += 8 * length;
      return new Float64Array(kernel.memory.buffer, end - 8 * length, length);
    };
    super(bodies, contacts, allocate);
    this.scratch = allocate(SCRATCH + bodies);
    const { matrices, wrench, twist, residual, direction, hessian, rows, state, widths, columns, scratch } = this;
    const arrays = [matrices[0], wrench, twist, residual, direction, hessian, rows, state, widths, columns, scratch];
    new Uint32Array(kernel.memory.buffer, end).set(arrays.map(({ byteOffset }) => byteOffset));
    kernel.locate(end);
  }

  override solve(): void {
    // As an argument, a double would be boxed.
    this.scratch[0] = this.negligibleEnergy;
    this.kernel.solve(this.size, this.count);
  }
}

/** The fastest that can run here. */
export function createSolver(bodies: number, contacts: number): ContactSolver {
  const kernel = loadKernel<Kernel>(kernelCode);
  return kernel ? new SimdSolver(bodies, contacts, kernel) : new ContactSolver(bodies, contacts);
}
