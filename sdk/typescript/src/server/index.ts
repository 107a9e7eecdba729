// `plinth-sdk/server`: the types of a script's `ctx`. There is nothing here to run.
export type * from "./contexts.js";
export type * from "./database.js";
export type * from "./services.js";
export type * from "./values.js";
export type * from "./workflows.js";
