import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { decode } from "fast-png";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { serve } from "../../scripts/web.mjs";
import { launchChrome } from "./browser.js";

/** Serves what `build` writes into a folder, to one Chrome. A test fails if a page logs anything or leaves the site. */
export function useSite(build) {
  const complaints = [];
  let [server, browser] = [];
  const site = {
    folder: mkdtempSync(join(tmpdir(), "hierflow-site-")),
    async open(path, prepare) {
      const page = await browser.newPage();
      page.setDefaultTimeout(200_000);
      page.on("console", (message) => complaints.push(message.text()));
      page.on("pageerror", (error) => complaints.push(error.message));
      page.on("request", (request) => {
        if (!request.url().startsWith(server.url) && !/^(blob|data):/.test(request.url()))
          complaints.push(request.url());
      });
      await prepare?.(page);
      await page.goto(new URL(path, server.url).href);
      return page;
    },
  };
  beforeAll(async () => {
    await build(site.folder);
    [server, browser] = await Promise.all([serve(site.folder, 0), launchChrome()]);
  });
  afterEach(() => expect(complaints.splice(0)).toEqual([]));
  afterAll(async () => {
    await Promise.all([browser?.close(), server?.close()]);
    rmSync(site.folder, { recursive: true, force: true });
  });
  return site;
}

/** Makes a page one of a browser that has no WebGPU. */
export const withoutWebGpu = (page) => page.evaluateOnNewDocument("delete Navigator.prototype.gpu");

export function imageOf(png) {
  const { data, width, height, channels } = decode(png);
  const rgb = (k) => [...data.subarray(channels * k, channels * k + 3)];
  const pixels = Array.from({ length: width * height }, (_, k) => rgb(k));
  return {
    /** The colour at a point, in shares from the top left. */
    at: (across, down) => rgb(Math.floor(down * height) * width + Math.floor(across * width)),
    pixels,
    /** The share of the pixels that differ visibly from another image's. */
    differenceFrom: (other) =>
      pixels.filter((pixel, k) => pixel.some((value, c) => Math.abs(value - other.pixels[k][c]) > 12)).length /
      pixels.length,
  };
}

/** What a canvas holds. It is far quicker than a screenshot, which a software adapter has to compose. */
export async function canvasImage(page, selector) {
  const url = await page.$eval(selector, (canvas) => canvas.toDataURL());
  return imageOf(Buffer.from(url.split(",")[1], "base64"));
}

/** What the screen shows of an element. */
export async function look(page, selector) {
  const clip = await (await page.$(selector)).boundingBox();
  return imageOf(await page.screenshot({ clip, captureBeyondViewport: false }));
}
