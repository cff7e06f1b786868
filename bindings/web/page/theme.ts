// The page follows the system's light or dark theme, until the user switches it.

import { byId } from "./dom.ts";
import { readTheme, writeTheme } from "./storage.ts";

export function setUpTheme(): void {
  const toggle = byId("theme", HTMLButtonElement);
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = readTheme();
  const isDark = (): boolean => (chosen === "" ? system.matches : chosen === "dark");
  const apply = (): void => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    toggle.ariaPressed = String(isDark());
  };
  toggle.addEventListener("click", () => {
    chosen = isDark() ? "light" : "dark";
    writeTheme(chosen);
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
