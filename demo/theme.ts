import { byId } from "./dom.js";

/** The page follows the system's theme until the button is pressed. */
export function mountTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { style } = document.documentElement;
  const announce = (): boolean => document.dispatchEvent(new Event("themechange"));
  system.addEventListener("change", announce);
  byId("theme").addEventListener("click", () => {
    const isDark = style.colorScheme ? style.colorScheme === "dark" : system.matches;
    style.colorScheme = isDark ? "light" : "dark";
    announce();
  });
}
