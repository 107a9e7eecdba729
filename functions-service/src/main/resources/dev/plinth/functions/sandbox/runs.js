// Takes turns with the server. It sends a task, or the answers to a task's calls; the scripts then go as far as they
// can, and the report says what they ask for next and whether they have ended.
const AsyncFunction = (async () => {}).constructor;
const MOST_COMPILED = 500;
const LONGEST_REPORT = 16 * 1024 * 1024;
const LONGEST_MESSAGE = 2000;
const LINES_BEFORE_CODE = 2;
const PROGRESS_MILLIS = 50;

const compiled = new Map();
const tasks = new Map();
let addressed;

function compile(Kind, code) {
  let made = compiled.get(code);
  if (made?.constructor !== Kind) {
    if (compiled.size === MOST_COMPILED) compiled.clear();
    const sourceName = Kind === AsyncFunction ? "script" : "prelude";
    made = Object.freeze(new Kind("ctx", `"use strict";${code}\n//# sourceURL=${sourceName}`));
    compiled.set(code, made);
  }
  return made;
}

// Gives a function that tells how the record differs from what it is now.
function watch(ctx) {
  const fingerprint = (value) => (typeof value === "object" && value !== null ? [JSON.stringify(value)] : value);
  const same = (one, other) => one === other || (Array.isArray(one) && Array.isArray(other) && one[0] === other[0]);
  const before = new Map(Object.entries(ctx.record).map(([field, value]) => [field, fingerprint(value)]));
  return () => {
    const { record } = ctx;
    if (typeof record !== "object" || record === null || Array.isArray(record)) {
      throw new TypeError("ctx.record must stay an object");
    }
    const changed = Object.entries(record).filter(([field, value]) => !same(before.get(field), fingerprint(value)));
    const removed = [...before.keys()].filter((field) => !Object.hasOwn(record, field) || record[field] === undefined);
    return { set: Object.fromEntries(changed), removed };
  };
}

class Task {
  #calls = [];
  #waiting = [];
  #refusals = new WeakMap();
  #outcome = "";

  async start({ code, prelude, functions, contexts, reportsEdits }) {
    try {
      const body = compile(AsyncFunction, code);
      const results = [];
      let reportedAt = Date.now();
      for (const [index, values] of contexts.entries()) {
        // The time limit is for each record, so the server must hear that a long list is moving.
        if (Date.now() - reportedAt > PROGRESS_MILLIS) {
          await this.#ask(index, "$progress", []);
          reportedAt = Date.now();
        }
        const ctx = makeContext(values, functions, (name, ...given) => this.#ask(index, name, given));
        if (prelude) compile(Function, prelude)(ctx);
        const edits = reportsEdits && watch(ctx);
        const returned = await body(ctx);
        results.push(JSON.stringify(edits ? edits() : returned) ?? "null");
      }
      this.#outcome = `,"results":[${results}]`;
    } catch (thrown) {
      this.#outcome = `,"failure":${JSON.stringify(this.#explain(thrown))}`;
    }
  }

  resume(answers) {
    for (const [index, { resolve, reject }] of this.#waiting.splice(0, answers.length).entries()) {
      const { value, refusal } = answers[index];
      if (refusal) {
        const error = Object.assign(new Error(refusal.message), refusal);
        this.#refusals.set(error, refusal.number);
        reject(error);
      } else {
        resolve(value);
      }
    }
  }

  report() {
    const report = `{"calls":[${this.#calls.splice(0)}]${this.#outcome}}`;
    return report.length <= LONGEST_REPORT ? report : '{"calls":[],"failure":{"message":"It gave more than 16 MB"}}';
  }

  get isOver() {
    return this.#waiting.length === 0;
  }

  #ask(index, name, given) {
    return new Promise((resolve, reject) => {
      this.#calls.push(JSON.stringify({ index, name, given }));
      this.#waiting.push({ resolve, reject });
    });
  }

  #explain(thrown) {
    const short = (text) => String(text).slice(0, LONGEST_MESSAGE).toWellFormed();
    try {
      if (this.#refusals.has(thrown)) return { refusal: this.#refusals.get(thrown) };
      if (thrown instanceof Refusal) return { status: thrown.status, message: short(thrown.message) };
      const line = /\bscript:(\d+):/.exec(thrown?.stack)?.[1];
      return { message: short(describe(thrown)), line: line && line - LINES_BEFORE_CODE };
    } catch {
      return { message: "It threw something that cannot be shown" };
    }
  }
}

const entryPoints = {
  check: (code) => void compile(AsyncFunction, code),

  receive(text) {
    const message = exactJson.parse(text);
    addressed = message.id;
    if (message.code !== undefined) {
      tasks.set(addressed, new Task());
      tasks.get(addressed).start(message);
    } else if (message.answers) {
      tasks.get(addressed).resume(message.answers);
    } else {
      tasks.delete(addressed);
    }
  },

  report() {
    const task = tasks.get(addressed);
    if (task?.isOver) tasks.delete(addressed);
    return task?.report() ?? "{}";
  },
};

lockDown([exactJson, Refusal, fail]);
return entryPoints;
