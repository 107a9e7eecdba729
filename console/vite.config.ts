import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const server = process.env.PLINTH_URL ?? "http://127.0.0.1:1105";

export default defineConfig({
  // Relative addresses keep the console working behind a proxy that adds a path.
  base: "./",
  resolve: { alias: { "plinth-sdk": fileURLToPath(new URL("../sdk/typescript/src/index.ts", import.meta.url)) } },
  build: {
    outDir: "target",
    // The Content-Security-Policy allows no data: addresses.
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 700,
    reportCompressedSize: false,
    rolldownOptions: { checks: { moduleLevelDirective: false, bundlerTimings: false } },
    license: { fileName: "assets/licenses.txt" },
  },
  server: { proxy: { "^/(api|ready|health)": { target: server, ws: true } } },
});
