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
