import type * as v from "valibot";
import type { Remedy, SeenAxes } from "./check/findings.js";
import type { HapticDriver } from "./device.js";

/** Where a driver runs. */
export interface DriverHost {
  readonly isNode: boolean;
  /** Loads one of Node's modules, or a package that the app has installed. Throws an error that says how to get it. */
  require<Module>(name: string): Module;
  /** The path of such a package's main file. It throws the same error. */
  resolve(name: string): string;
}

/** One kind of device. */
export interface DriverKind<Schema extends v.ObjectEntries = v.ObjectEntries> {
  /** Its settings, beside those that every device has. */
  readonly settings: Schema;
  /** Rejects with an error that says what is missing. */
  open(settings: Settings<Schema>, host: DriverHost): Promise<HapticDriver>;
  /** The names of those that are there. It opens none for force, and moves none. Rejects as `open` does. */
  find(settings: Partial<Settings<Schema>>, host: DriverHost): Promise<string[]>;
  /** For a device with settings of its own for faults of wiring: those that mend what the check saw. */
  remedy?(settings: Settings<Schema>, seen: SeenAxes): Remedy | undefined;
  /** How many times the asked force such a fault can put on the handle, where that is more than once. */
  readonly miswiredGain?: number;
}

export type Settings<Schema extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Schema, undefined>>;

function refuse(name: string): never {
  throw new Error(`it needs the ${name} package, which works only in Node; use the bridge`);
}

const BROWSER: DriverHost = { isNode: false, require: refuse, resolve: refuse };

/** `base` is the URL of a file from which packages are looked for, before the working directory. */
export async function createHost(base: string | undefined): Promise<DriverHost> {
  if (!globalThis.process?.versions?.node) return BROWSER;
  const specifier = ["node", "module"].join(":");
  const { createRequire }: typeof import("node:module") = await import(
    /* @vite-ignore */ /* webpackIgnore: true */ specifier
  );
  const places = [...(base?.startsWith("file:") ? [base] : []), `${process.cwd()}/`];
  const search = <Found>(name: string, find: (require: NodeJS.Require) => Found): Found => {
    for (const place of places) {
      try {
        return find(createRequire(place));
      } catch (error) {
        const { code, message } = error as NodeJS.ErrnoException;
        if (code !== "MODULE_NOT_FOUND")
          throw new Error(`the ${name} package does not load: ${message.split("\n")[0]}`);
      }
    }
    throw new Error(`it needs the ${name} package: npm install ${name}`);
  };
  return {
    isNode: true,
    require: (name) => search(name, (require) => require(name)),
    resolve: (name) => search(name, (require) => require.resolve(name)),
  };
}
