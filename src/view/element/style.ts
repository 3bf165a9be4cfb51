/** The style of the shadow tree. Text takes the page's font and colour. */
export const STYLE = `
:host { display: block; aspect-ratio: 1; }
:host([hidden]), [hidden] { display: none; }
.frame {
  display: grid; grid-template: minmax(0, 1fr) auto / minmax(0, 1fr); height: 100%;
  font-size: 13px; font-variant-numeric: tabular-nums;
}
.stage { position: relative; }
:host([axes]) .stage { margin: 16px 14px 20px 38px; }
canvas, svg { position: absolute; width: 100%; height: 100%; }
svg { overflow: visible; pointer-events: none; fill: currentColor; font-size: 11px; }
path { fill: none; stroke: currentColor; opacity: 0.6; }
.name { font-style: italic; font-size: 13px; }
p {
  position: absolute; z-index: 1; inset: 8px 8px auto; width: fit-content; margin: 0 auto; padding: 5px 10px;
  border-radius: 6px; color: #fff; background: #1b2230dd; overflow-wrap: anywhere; pointer-events: none;
}
p:empty { display: none; }
.error { background: #9b1c1c; }
footer { display: flex; gap: 12px; justify-content: center; align-items: flex-start; }
footer > * { margin-top: 10px; }
button { font: inherit; min-width: 4.5em; }
.legend:not([hidden]) {
  display: grid; flex: 0 1 440px; grid-template-columns: auto 1fr;
  gap: 2px 12px; align-items: center;
}
.bar { height: 10px; border-radius: 2px; }
.ticks { display: grid; grid-column: 2; grid-template-columns: 1fr auto 1fr; font-size: 12px; white-space: nowrap; }
.ticks :last-child { text-align: right; }
`;
