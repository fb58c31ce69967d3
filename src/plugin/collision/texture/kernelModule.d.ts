declare module "virtual:gap-kernel" {
  const base64: string;
  export default base64;
}
