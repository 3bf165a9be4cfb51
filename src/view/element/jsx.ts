/// <reference types="react" />
// The tag in JSX, for React. Nothing here names React's own types, so a project without them compiles too.
import type { Case } from "../../case/schema/index.js";
import type { RenderOptions } from "../render/options.js";
import type { HierflowSim } from "./element.js";
import type { Frame } from "./player.js";
import type { BackendName } from "./settings.js";

type Flag = "streamlines" | "tracers" | "surface" | "axes" | "colorbar" | "controls" | "autoplay" | "loop" | "live";
type Numeric = "reynolds" | "speed" | "batch" | "zoom" | "turn" | "tilt";
type Listeners = { [Type in "load" | "update" | "play" | "pause" | "ended" as `on${Type}`]: (event: Event) => void };

/** The attributes and events of `<hierflow-sim>`, as properties in JSX. */
export type HierflowSimProps = Partial<
  Record<Flag, boolean> &
    Record<Numeric, number | string> &
    Record<"cells" | "centre" | "range", number | string | readonly number[]> &
    Listeners & {
      case: string | Case;
      method: string;
      backend: BackendName;
      field: string;
      colormap: RenderOptions["colormap"];
      onframe: (event: CustomEvent<Frame>) => void;
      onerror: (event: CustomEvent<Error>) => void;
      ref: { current: HierflowSim | null } | ((element: HierflowSim | null) => void) | null;
    }
>;

/** With all that any element takes, such as `style` and `key`. */
type Tag<Elements> = Omit<Elements["div" & keyof Elements], "ref"> & HierflowSimProps;

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "hierflow-sim": Tag<this>;
    }
  }
}
