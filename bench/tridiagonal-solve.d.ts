declare module "tridiagonal-solve" {
  export default function solve(lower: number[], diagonal: number[], upper: number[], rhs: number[]): number[] | null;
}
