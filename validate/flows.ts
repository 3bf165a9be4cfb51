// The flows on which the multilevel method is held to its tolerance, besides the built-in ones.
import { exactCase } from "../src/benchmark/exact.js";
import type { Case } from "../src/index.js";
import { front } from "./solutions.js";

export const burgersFlows: Record<string, Case> = {
  ripples: {
    title: "small ripples swept by a fast mean flow, periodic",
    equation: "burgers",
    reynolds: 5000,
    grid: { cells: 256, periodic: ["x", "y"] },
    initial: { u: "2 + 0.02 * sin(8*pi*x) * cos(6*pi*y)", v: "1 + 0.02 * cos(10*pi*x + 4*pi*y)" },
    time: { end: 0.75 },
  },
  front: exactCase(
    {
      title: "a front that crosses the domain, with moving boundary values",
      equation: "burgers",
      reynolds: 400,
      grid: { cells: 256 },
      time: { end: 1.5 },
    },
    front,
  ).case,
  stirred: {
    title: "a box stirred from rest by a force that circles in it",
    equation: "burgers",
    reynolds: 200,
    grid: { cells: [384, 192], x: [0, 2] },
    forcing: {
      u: "-4 * sin(3*t) * exp(-30 * ((x - 1 - 0.4*cos(3*t))^2 + (y - 0.5 - 0.25*sin(3*t))^2))",
      v: "3 * cos(3*t) * exp(-30 * ((x - 1 - 0.4*cos(3*t))^2 + (y - 0.5 - 0.25*sin(3*t))^2))",
    },
    time: { end: 2 },
  },
  shocks: {
    title: "waves that steepen into shocks and decay, periodic",
    equation: "burgers",
    reynolds: 300,
    grid: { cells: 256, periodic: ["x", "y"] },
    initial: { u: "0.2 + sin(2*pi*x) * cos(2*pi*y)", v: "0.7 * cos(2*pi*x + 1) * sin(4*pi*y)" },
    time: { end: 1.5 },
  },
  viscous: {
    title: "a smooth, viscous decay",
    equation: "burgers",
    reynolds: 20,
    grid: { cells: 256 },
    initial: { u: "sin(pi*x) * sin(2*pi*y)", v: "sin(3*pi*x) * sin(pi*y)" },
    time: { end: 0.5 },
  },
};
