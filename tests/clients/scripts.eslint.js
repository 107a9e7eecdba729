// For the plain JavaScript that lies outside the npm projects. It is run from the root of the checkout.
import js from "@eslint/js";
import { defineConfig } from "eslint/config";

const withGlobals = (folder, names) => ({
  files: [`${folder}/**`],
  languageOptions: { globals: Object.fromEntries(names.split(" ").map((name) => [name, "readonly"])) },
});

export default defineConfig(
  js.configs.recommended,
  withGlobals("examples", "Buffer console fetch process setTimeout URL URLSearchParams"),
  withGlobals("gateway", "addEventListener document fetch FormData history location URL URLSearchParams"),
  withGlobals("bench", "BadRequestError Collection Dao migrate onRecordBeforeCreateRequest routerAdd"),
);
