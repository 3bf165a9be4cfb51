// The one place where users' text files are read and decoded.
import { readSync } from "node:fs";
import { formatBytes } from "../../backend/store.js";
import { InputError } from "../../errors.js";
import { causeOf, withFile } from "../folder/files.js";
import { say } from "../terminal.js";

/** Reads piece by piece, so that a pipe works too, and an endless file is refused as quickly as a large one. */
function readUpTo(path: string, mostBytes: number): Buffer | undefined {
  return withFile(path, "r", (descriptor) => {
    const pieces: Buffer[] = [];
    const piece = Buffer.alloc(2 ** 16);
    for (let total = 0; total <= mostBytes; ) {
      const count = readSync(descriptor, piece);
      if (count === 0) return Buffer.concat(pieces);
      pieces.push(Buffer.from(piece.subarray(0, count)));
      total += count;
    }
    return undefined;
  });
}

/** UTF-16 shows by its byte-order mark or, in text that is mostly ASCII, by a zero in every other byte. */
function wideEncoding(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 200);
  const zerosAt = (parity: number): number => start.filter((byte, k) => byte === 0 && k % 2 === parity).length;
  if ((start[0] === 0xff && start[1] === 0xfe) || zerosAt(1) > start.length / 4) return "utf-16le";
  if ((start[0] === 0xfe && start[1] === 0xff) || zerosAt(0) > start.length / 4) return "utf-16be";
  return undefined;
}

function decode(bytes: Buffer, path: string): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Code pages agree on ASCII, so a wrong guess can change a title or a name, but never a number or a key.
    const line = bytes.toString().split("\ufffd", 1)[0].split("\n").length;
    say(
      `note: ${path}, line ${line}, is not UTF-8, so the file is read as Windows-1252. Save it as UTF-8 if that is wrong.`,
    );
    // Some releases of Node decode this one as Latin-1 unless they are told to stream.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

/** A text file with `\n` line ends and no byte-order mark. `what` names its kind, as in "a case file". */
export function readText(path: string, what: string, mostBytes: number): string {
  let bytes: Buffer | undefined;
  try {
    bytes = readUpTo(path, mostBytes);
  } catch (error) {
    throw new InputError(`${path} could not be read: ${causeOf(error)}.`);
  }
  if (!bytes) throw new InputError(`${path} is too large: ${what} may have ${formatBytes(mostBytes)} at most.`);
  // Old editors end a file with Ctrl-Z.
  const text = decode(bytes, path).replaceAll("\ufeff", "").replaceAll("\u001a", "");
  if (text.includes("\0")) throw new InputError(`${path} is not text. Save ${what} as plain text, in UTF-8.`);
  return text.replace(/\r+\n|\r/g, "\n");
}
