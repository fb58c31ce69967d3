declare module "virtual:gap-kernel" {
  const base64: string;
  export default base64;
}

declare module "virtual:solver-kernel" {
  const base64: string;
  export default base64;
}
