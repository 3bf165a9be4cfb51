/** A field as a file holds it: its points along x and, in 2D, y, and its values with x varying fastest. */
export interface StoredArray {
  readonly axes: readonly Float64Array[];
  readonly values: Float64Array;
}

/** The frames that one format holds, in order of time. Nothing large is read before `read`. */
export type Source = readonly {
  /** The file to blame if the frame cannot be read. */
  readonly path: string;
  readonly time: number;
  readonly names: readonly string[];
  read(name: string): StoredArray;
}[];
