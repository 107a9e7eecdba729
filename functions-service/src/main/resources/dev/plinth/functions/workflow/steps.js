// Gives a workflow's ctx its steps. The script runs from the top at every replay: a step that has ended answers from its
// record, and one that must wait never settles, so that no catch or finally of the script takes waiting for failing.
const { journal } = ctx;
delete ctx.journal;

const uses = new Map();
const forever = new Promise(() => {});
let underWay = 0;
let begun = 0;
let waiting = false;
let suspend;
const suspended = new Promise((resolve) => (suspend = resolve));

// The replay ends once no branch of the script can go on. The call to the server lets each reach its next step first.
async function suspendIfStuck() {
  if (waiting && underWay === 0) {
    const before = begun;
    await journal.pass();
    if (begun === before) suspend({ waiting: true });
  }
}

async function durable(name, advance) {
  if (typeof name !== "string" || name === "") throw new TypeError("A step's first argument is its name.");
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
    suspendIfStuck();
  }
  if (step.status === "failed") throw Object.assign(new Error(step.error), { step: name });
  return step.status === "success" ? (step.result ?? null) : forever;
}

ctx.step = (name, work, options) =>
  durable(name, async (key) => {
    if (typeof work !== "function") throw new TypeError("The second argument of ctx.step is a function.");
    const step = await journal.begin(key, options ?? {});
    if (step.status !== "running") return step;
    try {
      return await journal.complete(key, (await work({ attempt: step.attempt, key: `${ctx.run.id}:${key}` })) ?? null);
    } catch (error) {
      return journal.fail(key, String(error?.message ?? error));
    }
  });
ctx.sleep = (name, time) => durable(name, (key) => journal.sleep(key, time ?? null));
ctx.waitFor = (signal, options) => durable(signal, (key) => journal.waitFor(key, signal, options ?? {}));
ctx.task = (name, input, options) =>
  durable(name, (key) => journal.task(key, input ?? null, { queue: name, ...options }));

Object.defineProperty(ctx, "untilStuck", {
  value: (body) => Promise.race([body(ctx).then((result) => ({ result })), suspended]),
});
