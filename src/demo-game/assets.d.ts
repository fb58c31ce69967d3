declare module "*?url" {
  const url: string;
  export default url;
}

declare module "*.css";
