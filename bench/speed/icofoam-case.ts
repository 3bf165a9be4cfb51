// The lid-driven cavity as an OpenFOAM case.

function dictionary(kind: string, name: string, body: string): string {
  return `FoamFile { version 2.0; format ascii; class ${kind}; object ${name}; }\n${body}\n`;
}

function field(kind: string, name: string, dimensions: string, zero: string, lid: string, walls: string): string {
  const patches = `lid { ${lid} } walls { ${walls} } faces { type empty; }`;
  return dictionary(
    kind,
    name,
    `dimensions [${dimensions}]; internalField uniform ${zero}; boundaryField { ${patches} }`,
  );
}

/** The files of the case, by path. Central differences, PISO with two correctors, and GAMG for the pressure. */
export function icoFoamCase(cells: number, viscosity: number, dt: number, steps: number): Record<string, string> {
  const corners = [0, 0.1].flatMap((z) => ["0 0", "1 0", "1 1", "0 1"].map((xy) => `(${xy} ${z})`));
  return {
    "0/U": field(
      "volVectorField",
      "U",
      "0 1 -1 0 0 0 0",
      "(0 0 0)",
      "type fixedValue; value uniform (1 0 0);",
      "type noSlip;",
    ),
    "0/p": field("volScalarField", "p", "0 2 -2 0 0 0 0", "0", "type zeroGradient;", "type zeroGradient;"),
    "constant/transportProperties": dictionary(
      "dictionary",
      "transportProperties",
      `nu [0 2 -1 0 0 0 0] ${viscosity};`,
    ),
    "system/blockMeshDict": dictionary(
      "dictionary",
      "blockMeshDict",
      `vertices (${corners.join(" ")});
       blocks (hex (0 1 2 3 4 5 6 7) (${cells} ${cells} 1) simpleGrading (1 1 1));
       boundary (
         lid { type wall; faces ((3 7 6 2)); }
         walls { type wall; faces ((0 4 7 3) (2 6 5 1) (1 5 4 0)); }
         faces { type empty; faces ((0 3 2 1) (4 5 6 7)); }
       );`,
    ),
    "system/controlDict": dictionary(
      "dictionary",
      "controlDict",
      `application icoFoam; startFrom startTime; startTime 0; stopAt endTime; endTime ${dt * steps}; deltaT ${dt};
       writeControl timeStep; writeInterval ${steps}; writeFormat ascii; writePrecision 10;`,
    ),
    "system/fvSchemes": dictionary(
      "dictionary",
      "fvSchemes",
      `ddtSchemes { default Euler; } gradSchemes { default Gauss linear; } divSchemes { default Gauss linear; }
       laplacianSchemes { default Gauss linear orthogonal; } interpolationSchemes { default linear; }
       snGradSchemes { default orthogonal; }`,
    ),
    "system/fvSolution": dictionary(
      "dictionary",
      "fvSolution",
      `solvers {
         p { solver GAMG; smoother GaussSeidel; tolerance 1e-6; relTol 0.05; }
         pFinal { $p; relTol 0; }
         U { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-5; relTol 0; }
       }
       PISO { nCorrectors 2; nNonOrthogonalCorrectors 0; pRefCell 0; pRefValue 0; }`,
    ),
  };
}
