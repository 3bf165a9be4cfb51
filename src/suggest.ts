import { distance } from "fastest-levenshtein";

/** "Did you mean …?" for the candidate closest to a mistyped word, or the whole list if none is close. */
export function suggest(word: string, candidates: readonly string[]): string {
  const typed = word.slice(0, 100).toLowerCase();
  const distances = candidates.map((candidate) => distance(typed, candidate.toLowerCase()));
  const least = Math.min(...distances);
  if (least <= Math.max(1, typed.length / 2) && least < typed.length) {
    return `Did you mean "${candidates[distances.indexOf(least)]}"?`;
  }
  return `Choose from: ${candidates.join(", ")}.`;
}
