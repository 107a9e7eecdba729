import { createStore, useStore } from "../ui/store";

const KEY = "plinth.theme";

const chosen = localStorage.getItem(KEY);
if (chosen) document.documentElement.dataset.theme = chosen;

const system = matchMedia("(prefers-color-scheme: dark)");
const dark = createStore(chosen ? chosen === "dark" : system.matches);

system.addEventListener("change", ({ matches }) => {
  if (!document.documentElement.dataset.theme) dark.set(matches);
});

export function useIsDark(): boolean {
  return useStore(dark);
}

/** Until this is first called, the console follows the system. */
export function toggleTheme(): void {
  const theme = dark.get() ? "light" : "dark";
  localStorage.setItem(KEY, theme);
  document.documentElement.dataset.theme = theme;
  dark.set(theme === "dark");
}
