/** Made by scripts/bundling.mjs from worker.ts. */
declare module "virtual:haptics-worker" {
  const source: string;
  export default source;
}
