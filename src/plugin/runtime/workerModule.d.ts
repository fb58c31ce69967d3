/** Made by scripts/bundling.mjs from worker.ts. */
declare module "virtual:haptics-worker" {
  const source: string;
  export default source;
}

/** The same without the drivers. */
declare module "virtual:haptics-basic-worker" {
  const source: string;
  export default source;
}

/** Made from devices/haply/serialProcess.ts. */
declare module "virtual:serial-process" {
  const source: string;
  export default source;
}

/** The package's version. */
declare module "virtual:haptics-version" {
  const version: string;
  export default version;
}
