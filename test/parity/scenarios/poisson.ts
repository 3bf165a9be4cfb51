import { Axis } from "../../../src/grid/axis.js";
import { noise } from "../../../src/math/random.js";
import { createPoissonSolver } from "../../../src/poisson/choose.js";
import { DirectSolver } from "../../../src/poisson/direct/direct.js";
import { Multigrid } from "../../../src/poisson/multigrid/multigrid.js";

const axis = (cells, { periodic = false, stretch = 0, open = [false, false] } = {}) => ({
  axis: new Axis({ cells, extent: [0, 1], periodic, stretch }),
  open,
});

export default function poisson(space) {
  const solve = (solver) => {
    space.backend.write(solver.rhs, noise(solver.rhs.length, 1));
    solver.solve(1);
  };
  const multigrid = (x, y) => new Multigrid(space, { x, y }, createPoissonSolver);
  solve(multigrid(axis(22, { periodic: true }), axis(20, { open: [true, false] })));
  solve(multigrid(axis(19, { stretch: 1, open: [false, true] }), axis(17, { periodic: true })));
  for (const software of [true, false]) {
    space.backend.adapter = { name: "posing", software };
    solve(new DirectSolver(space, { x: axis(39, { stretch: 3 }), y: axis(35, { stretch: 1 }) }, "x"));
    solve(new DirectSolver(space, { x: axis(21, { periodic: true }), y: axis(9, { open: [true, true] }) }, "y"));
  }
}
