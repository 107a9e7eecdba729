// First, so that the styles of a page come after it and win.
import "./styles/index.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { App } from "./app/App";
import { queryClient } from "./app/queries";
import { Questions } from "./ui/Questions";
import { Toasts } from "./ui/Toasts";

const root = document.getElementById("root");
if (root) {
  createRoot(root).render(
    <StrictMode>
      <QueryClientProvider client={queryClient}>
        <App />
        <Questions />
        <Toasts />
      </QueryClientProvider>
    </StrictMode>,
  );
}
