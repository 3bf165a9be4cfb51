export { launchChrome, openModule } from "../../scripts/browser.mjs";
