import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { checkCase } from "../../src/case/check.js";
import { InputError } from "../../src/errors.js";
import { loadCase } from "../../src/node/input/case-file.js";
import { readPoints } from "../../src/node/input/points.js";
import { useCli } from "../support/cli.js";

const cli = useCli();

const ENCODINGS = {
  "UTF-8": (text) => text,
  "UTF-8 with a mark, and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "UTF-16 with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "big-endian UTF-16, and CR": (text) => Buffer.from(text.replaceAll("\n", "\r"), "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
};

const points = (text, dimensions = 2) => readPoints(cli.write("at.csv", text), dimensions).map(({ at }) => at);
const read = (text, name = "mes cas/é.toml") => checkCase(loadCase(cli.write(name, text)).input);

describe("point lists", () => {
  const expected = [
    [0.5, -1.25],
    [3, 1e-3],
  ];

  it.each(Object.entries(ENCODINGS))("in %s", (_, encode) => {
    expect(points(encode("x,y,où\n0.5,-1.25,é\n3,1e-3,à\n"))).toEqual(expected);
  });

  it.each([
    "\n X , Y \n\n 0.5 , -1.25 \n,\n3,0.001",
    "Probes, by x and y\nx,y\n0.5,-1.25\n3,0.001\n",
    "sep=;\nname;Y (m);X (m)\n#1;-1,25;0,5\n#2;1E-03;3\n",
    "x\ty\t\n0,5\t−1,25\t\n3\t0,001\t\n",
    '"x", "y"\n"0,5", "-1,25"\n"3", "0,001"\n',
    "# x y\n 5.0e-01  -1.25\n# the second\n3.   1D-3\n",
    "5.000000000000000000e-01 -1.250000000000000000e+00\n3.000000000000000000e+00 1.000000000000000021e-03\n",
    "x,y\n[m],mm\n0.5,-1.25\n3,0.001\n",
    "# my points\n0.5,-1.25,0\n3,0.001,0\n",
    "Probes of run 2\n0,5 -1,25\n3 0,001\n",
    '"T","Points:0","Points:1","Points:2"\n9,0.5,-1.25,0\n9,3,0.001,0\n',
    '"x" "y"\n"1" 0.5 -1.25\n"2" 3 0.001\n',
    "x,y\n1,0.5,-1.25\n2,3,0.001\n",
    'note,x,y\n"two\nlines",.5,-1.25\n,+3,.001\n',
  ])("%j", (text) => expect(points(text)).toEqual(expected));

  it.each([
    ['"","x","y"\n"in",1,2\n"out",3,4\n', ["in", "out"]],
    ['"x" "y"\n"in" 1 2\n"far out" 3 4\n', ["in", "far out"]],
    ["x;y;Où\n1;2;é\n3;4;\n", ["é", ""]],
    ["in 1 2\nout 3 4\n", ["in", "out"]],
    ['"","x","y"\n"1",1,2\n"2",3,4\n', [undefined, undefined]],
    ["x,y,T\n1,2,NaN\n3,4,1e-3\n", [undefined, undefined]],
  ])("keeps the names of %j", (text, names) => {
    expect(readPoints(cli.write("at.csv", text), 2)).toMatchObject([
      { at: [1, 2], name: names[0] },
      { at: [3, 4], name: names[1] },
    ]);
  });

  it("in 1D, where a comma is a decimal one", () => expect(points("x\n0,5\n2\n", 1)).toEqual([[0.5], [2]]));

  it.each([
    ["x,y\n0,5,1,25\n", /line 2: it has 4 values.*semicolons/],
    ["x\ty\n1\t2\n1,250\t3\n", /line 3: 1,250 could mean 1\.250 or 1250/],
    ["x;y\n0,5;1\n1.250;2\n", /line 3: line 2 has a decimal comma, and line 3 a decimal point/],
    ["x,y\n1,2\n#VALUE!,2\n", /line 3: expected a number for x/],
    ['n,x,y\n"a\nb",1,2\nc,1,\n', /line 4: expected a number for y/],
    ['x,y,n\n1,2,"a\n3,4,b\n', /line 2: a quote opens here/],
    ["x,y\n0x10,1\n", /line 2: expected a number/],
    ["x,y,X\n1,2,3\n", /two columns are called x/],
    ["y,z\n1,2\n", /line 1: no header/],
    ["# z y\n1 2\n", /line 1: no header/],
    ["1 2 3\n4 5 6\n", /line 2: it has 3 numbers/],
    ["0,5,1,25\n", /it has 4 numbers.*semicolons/],
    ["NaN,1\n1,2\n", /line 1: expected x and y, got "NaN,1"/],
    ["0.5\n1 2\n", /line 1: expected x and y/],
    ["x,y\n1,5,2\n2,5,3\n", /line 2: it has 3 values/],
  ])("refuses %j", (text, message) => expect(() => points(text)).toThrow(message));

  it("keeps every bit", () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const property = fc.property(fc.array(fc.tuple(number, number), { minLength: 1 }), (rows) => {
      expect(points(["x;y", ...rows.map((row) => row.join(";").replaceAll(".", ","))].join("\n"))).toEqual(rows);
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });
});

describe("case files", () => {
  const expected = { title: "Été", equation: "burgers", reynolds: 0.5, grid: { cells: [8, 4] } };

  it.each(Object.entries(ENCODINGS))("in %s", (_, encode) => {
    expect(read(encode('title = "Été"\nequation = "burgers"\nreynolds = 0.5\n[grid]\ncells = [8,4]\n'))).toEqual(
      expected,
    );
    expect(read(encode(JSON.stringify({ $schema: "s", ...expected }, null, 1)), "a.json")).toEqual(expected);
  });

  it.each([
    'My first case\n\n  TITLE\t= "Été"\nEquation = "Burgers "\nReynolds = 0,5 # slow\n[Grid]\nCells = ["8", "4"]',
    'title\u00a0= “Été”\nequation = "burgers"\nreynolds = "0,5"\ngrid.cells = [8, 4]',
  ])("%j", (text) => expect(read(text)).toEqual(expected));

  it.each([
    ['equation = "burgers"\nreynolds = 1,000\n', /line 2: 1,000 could mean 1\.000 or 1000/],
    ['equation = "burgers"\nreynolds = "1,000"\n', /reynolds: 1,000 could mean/],
    ['reynolds 500\nequation = "burgers"\n', /line 1: /],
    ["\nequation = burgers\n", /line 2: .*"quotes"/],
    ['{"reynolds": 1,\n"reynolds": 2}', /line 2: the key "reynolds" is given twice/],
    ["", /empty/],
    ["\x89PNG\r\n\x1a\n\0\0\0\rIHDR and so on, for long enough", /not text/],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));

  it("refuses what is past the limits", () => {
    expect(() => read("#".repeat(2 ** 25 + 1))).toThrow(/too large: a case file may have 32 MiB/);
    for (const text of [
      `a = ${"[".repeat(1e5)}`,
      `{"a": ${"[".repeat(1e5)}${"]".repeat(1e5)}}`,
      `${"a.".repeat(1e5)}a = 1`,
    ]) {
      expect(() => read(text)).toThrow(/nest/);
    }
  });

  it("takes paths in a file from its folder", () => {
    const { initial } = read('equation = "burgers"\ngrid.cells = 8\ninitial.from = "2024"');
    expect(initial.from).toMatch(/mes cas.2024$/);
  });

  it("fails on any text with an InputError", () => {
    const pieces = fc.constantFrom(..."x y a = , ; . 1 \" ' [ ] { } : # \\ \n \t".split(" "), " ");
    const property = fc.property(fc.array(pieces, { maxLength: 24 }), (parts) => {
      for (const reader of [read, (text) => points(`x,y\n${text}\nx`)]) {
        expect(() => reader(parts.join(""))).toThrow(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
