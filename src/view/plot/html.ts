import escapeText from "escape-html";

/** HTML, SVG or XML that is safe to place in a page as it is. Make it with the `markup` tag. */
export class Markup {
  constructor(readonly text: string) {}

  toString(): string {
    return this.text;
  }
}

/** Strings and numbers are escaped, lists are joined, and `false` and `undefined` leave nothing. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  // XML has no way to write the other control characters.
  return escapeText(String(content).replace(/[^\P{Cc}\t\n\r]|[\ufffe\uffff]/gu, "\ufffd"));
}

/** A template tag that escapes every value placed in it, so that users' text stays text. Quote all attributes. */
export function markup(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.map((part, k) => part + render(values[k])).join(""));
}

/** A table. With no header, the first cell of each row heads it. */
export function table(header: readonly Content[] | undefined, rows: readonly (readonly Content[])[]): Markup {
  const head = header && markup`<tr>${header.map((cell) => markup`<th>${cell}</th>`)}</tr>\n`;
  const cell = (content: Content, k: number): Markup =>
    !header && k === 0 ? markup`<th>${content}</th>` : markup`<td>${content}</td>`;
  return markup`<table>\n${head}${rows.map((row) => markup`<tr>${row.map(cell)}</tr>\n`)}</table>\n`;
}

export function dataUrl(png: Uint8Array): string {
  let bytes = "";
  for (let at = 0; at < png.length; at += 4096) {
    bytes += String.fromCharCode.apply(null, png.subarray(at, at + 4096) as unknown as number[]);
  }
  return `data:image/png;base64,${btoa(bytes)}`;
}

/** A PNG, held in the page itself. */
export function image(png: Uint8Array, description: string): Markup {
  return markup`<img alt="${description}" src="${dataUrl(png)}">\n`;
}

/** Charts and images side by side, as many as fit, or if they are wide one above the other. */
export function gallery(items: Content, isWide = false): Markup {
  return markup`<div class="gallery${isWide && " wide"}">\n${items}</div>\n`;
}

const STYLE = new Markup(`
:root { color-scheme: light dark; }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem; }
h2 { margin-top: 2rem; border-bottom: 1px solid #8886; }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 1.5rem 0.2rem 0; text-align: left; vertical-align: top; border-bottom: 1px solid #8883; }
pre { padding: 1rem; overflow-x: auto; background: #8882; }
h1, td { overflow-wrap: break-word; }
img, svg { max-width: 100%; height: auto; }
.gallery { display: grid; gap: 1rem; align-items: start; grid-template-columns: repeat(auto-fill, minmax(min(23rem, 100%), 1fr)); }
.gallery > svg { width: 100%; }
.gallery.wide { grid-template-columns: 1fr; }
@media (max-width: 30rem) { table { font-size: 13px; } th, td { padding-right: 0.6rem; } }
`);

/** A whole page that loads nothing and runs no script, light or dark as the reader prefers. The title also heads it. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
<h1>${title}</h1>
${body}
</html>
`.text;
}
