const PLAIN = /^-?\d+(\.\d*)?(e[+-]?\d+)?$/;
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)([ed][+-]?\d+)?$/i;

/** A number as people write it, with a decimal point or comma, a typeset minus, or Fortran's D. Otherwise NaN. */
export function readNumber(text: string): number {
  if (PLAIN.test(text)) return Number(text);
  const plain = text.trim().replaceAll("\u2212", "-");
  return NUMBER.test(plain) ? Number(plain.replace(",", ".").replace(/d/i, "e")) : Number.NaN;
}

/** Whether a comma could as well set off thousands, as in 1,000. */
export function mayBeThousands(text: string): boolean {
  return /^[+\u2212-]?[1-9]\d{0,2},\d{3}$/.test(text.trim());
}

/** The two readings of such a number, for a message. */
export function eitherReading(text: string): string {
  const [whole, fraction] = text.trim().split(",");
  return `${whole},${fraction} could mean ${whole}.${fraction} or ${whole}${fraction}. Write one of those.`;
}
