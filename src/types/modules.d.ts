declare module "*?raw" {
  const text: string;
  export default text;
}

declare module "wgsl-preprocessor/wgsl-preprocessor.js" {
  export function wgsl(strings: readonly string[], ...values: unknown[]): string;
}

declare module "oled-font-5x7" {
  const font: { width: number; height: number; fontData: number[]; lookup: string[] };
  export default font;
}
