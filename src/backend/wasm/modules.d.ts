declare module "*.as.ts?forms" {
  const forms: Readonly<Record<string, import("../kernel.js").Form>>;
  export default forms;
}
