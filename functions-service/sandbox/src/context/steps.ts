// Gives a workflow's ctx its steps. The script runs from the top at every replay: a step that has ended answers from its
// record, and one that must wait never settles, so that no catch or finally of the script takes waiting for failing.
import type { Handler } from "../load.ts";
import { Run } from "../run.ts";
import type { Context } from "./context.ts";

interface Step {
  status: "running" | "waiting" | "success" | "failed";
  attempt: number;
  result?: unknown;
  error?: string;
}

type Journal = Record<
  "pass" | "begin" | "complete" | "fail" | "sleep" | "waitFor" | "task",
  (...values: unknown[]) => Promise<Step>
>;

/** Gives the workflow's result, or says that it is waiting. */
export function runWorkflow(ctx: Context, workflow: Handler): Promise<{ result: unknown } | { waiting: true }> {
  const journal = ctx.journal as Journal;
  delete ctx.journal;

  const uses = new Map<string, number>();
  const forever = new Promise(() => {});
  const suspended = Promise.withResolvers<{ waiting: true }>();
  let underWay = 0;
  let begun = 0;
  let waiting = false;

  // The replay ends once no branch of the script can go on. The call to the server lets each reach its next step first.
  async function suspendIfStuck() {
    if (waiting && underWay === 0) {
      const before = begun;
      await journal.pass();
      if (begun === before) suspended.resolve({ waiting: true });
    }
  }

  async function durable(name: unknown, advance: (key: string) => Promise<Step>): Promise<unknown> {
    if (typeof name !== "string" || name === "") throw new TypeError("A step's first argument is its name.");
    // Its record would stay when the transaction is undone.
    if (Run.current()?.transactions.attempt)
      throw new Error("A step cannot be inside a transaction. Put the transaction inside a step");
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    underWay++;
    begun++;
    let step;
    try {
      step = await advance(use === 1 ? name : `${name}#${use}`);
      waiting ||= step.status === "waiting";
    } finally {
      underWay--;
      void suspendIfStuck();
    }
    if (step.status === "failed") throw Object.assign(new Error(step.error), { step: name });
    return step.status === "success" ? (step.result ?? null) : forever;
  }

  ctx.step = (name: unknown, work: unknown, options?: object) =>
    durable(name, async (key) => {
      if (typeof work !== "function") throw new TypeError("The second argument of ctx.step is a function.");
      const step = await journal.begin(key, options ?? {});
      if (step.status !== "running") return step;
      try {
        const attempt = { attempt: step.attempt, key: `${(ctx.run as { id: string }).id}:${key}` };
        return await journal.complete(key, (await (work as Handler)(attempt)) ?? null);
      } catch (error) {
        return journal.fail(key, String((error as { message?: unknown } | null)?.message ?? error));
      }
    });
  ctx.sleep = (name: unknown, time: unknown) => durable(name, (key) => journal.sleep(key, time ?? null));
  ctx.waitFor = (signal: unknown, options?: object) =>
    durable(signal, (key) => journal.waitFor(key, signal, options ?? {}));
  ctx.task = (name: unknown, input: unknown, options?: object) =>
    durable(name, (key) => journal.task(key, input ?? null, { queue: name, ...options }));

  return Promise.race([Promise.try(workflow, ctx).then((result) => ({ result })), suspended.promise]);
}
