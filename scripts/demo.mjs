// Builds the demo and serves it on this machine: npm run demo [-- PORT]
import { join } from "node:path";
import { root } from "./bundle.mjs";
import { buildDemo, serve } from "./web.mjs";

const [port] = process.argv.slice(2);
if (port !== undefined && !(/^\d+$/.test(port) && Number(port) >= 1 && Number(port) <= 65535)) {
  console.error(`Expected a port from 1 to 65535, as in: npm run demo -- 8080. Got: ${port}`);
  process.exit(2);
}
const folder = join(root, "demo", "dist");
await buildDemo(folder);
try {
  const { url } = await serve(folder, port && Number(port));
  console.log(`The demo is at ${url} (Ctrl+C stops it). Its static files are in demo/dist.`);
} catch (error) {
  console.error(`The demo could not be served (${error.message}). Give another port: npm run demo -- 8080`);
  process.exit(2);
}
