// Packs the element's WebAssembly, to four fifths of what gzip leaves: an arithmetic coder, with each bit predicted by a
// logistic mix of what followed the same bytes before (Mahoney's PAQ family).

/**
 * Goes through `length` bytes bit by bit, and returns them. `code(chance)` is given the chance of a 1, in 4096ths, and returns
 * the bit. The arithmetic is all exact in IEEE 754, so that every engine predicts alike.
 */
function predict(length, code) {
  // Which of the last bytes each context looks at, as bits.
  const contexts = [0, 1, 2, 3, 6, 7, 10, 15, 63, 255];
  const bytes = new Uint8Array(length);
  const [squash, stretch] = [new Float64Array(4096), new Float64Array(4096)];
  for (let k = 0, odds = 1 / 2981, filled = 0; k < 4096; k++, odds *= 1.003914) {
    squash[k] = odds / (1 + odds);
    for (; filled < 4096 * squash[k] || (k === 4095 && filled < 4096); filled++) stretch[filled] = (k - 2048) / 256;
  }
  const [chances, counts] = [new Float32Array(1 << 24).fill(0.5), new Uint8Array(1 << 24)];
  const weights = new Float64Array(256 * contexts.length).fill(0.25);
  const [hashes, slots] = [new Int32Array(contexts.length), new Int32Array(contexts.length)];
  const inputs = new Float64Array(contexts.length);
  for (let at = 0; at < length; at++) {
    for (let c = 0; c < contexts.length; c++) {
      hashes[c] = c + 1;
      for (let back = 0; back < 8 && back < at; back++) {
        if ((contexts[c] >> back) & 1)
          hashes[c] = Math.imul(hashes[c] ^ (hashes[c] >>> 15), 0x2c1b3c6d) + bytes[at - 1 - back];
      }
      hashes[c] = Math.imul(hashes[c], 0x297a2d39) >>> 8;
    }
    let seen = 1;
    while (seen < 256) {
      const first = seen * contexts.length;
      let sum = 0;
      for (let c = 0; c < contexts.length; c++) {
        slots[c] = hashes[c] ^ seen;
        inputs[c] = stretch[Math.floor(4095 * chances[slots[c]])];
        sum += weights[first + c] * inputs[c];
      }
      const chance = squash[Math.max(0, Math.min(4095, Math.floor(256 * sum) + 2048))];
      const bit = code(Math.floor(4094 * chance) + 1);
      for (let c = 0; c < contexts.length; c++) {
        weights[first + c] += 0.015 * (bit - chance) * inputs[c];
        chances[slots[c]] += (bit - chances[slots[c]]) / (counts[slots[c]] + 1.3);
        if (counts[slots[c]] < 12) counts[slots[c]]++;
      }
      seen = 2 * seen + bit;
    }
    bytes[at] = seen;
  }
  return bytes;
}

/** Narrows the range by one bit, which `choose(split)` gives, and calls `shift` with each byte that is then settled. */
function rangeCoder(choose, shift) {
  let [low, high] = [0, 0xffffffff];
  return (chance) => {
    const split = low + Math.floor(((high - low) / 4096) * chance);
    const bit = choose(split);
    if (bit) high = split;
    else low = split + 1;
    while (low >>> 24 === high >>> 24) {
      shift(low >>> 24);
      [low, high] = [(low << 8) >>> 0, ((high << 8) | 255) >>> 0];
    }
    return bit;
  };
}

/** As base64. */
export function pack(bytes) {
  const packed = [];
  let at = 0;
  const choose = () => (bytes[at >> 3] >> (7 - (at++ & 7))) & 1;
  const coder = rangeCoder(choose, (byte) => packed.push(byte));
  predict(bytes.length, coder);
  // Unlikely zeros push the last bytes out of the range.
  for (const settled = packed.length + 4; packed.length < settled; ) coder(4095);
  return Buffer.from(packed).toString("base64");
}

export function unpack(base64, length) {
  const packed = atob(base64);
  let [at, value] = [0, 0];
  const shift = () => {
    value = ((value << 8) | packed.charCodeAt(at++)) >>> 0;
  };
  while (at < 4) shift();
  return predict(
    length,
    rangeCoder((split) => +(value <= split), shift),
  );
}
