// Builds a script's ctx. `ask(name, ...values)` gives a promise of the server's answer.
const LONGEST_LOG_LINE = 4000;

class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

function fail(status, message) {
  if (!Number.isInteger(status) || status < 400 || status > 599) {
    throw new TypeError("ctx.fail takes a status from 400 to 599, and then a message");
  }
  throw new Refusal(status, String(message ?? "The request was refused."));
}

function describe(value) {
  if (typeof value !== "object" || value instanceof Error) return String(value);
  try {
    return JSON.stringify(value);
  } catch {
    return Object.prototype.toString.call(value);
  }
}

function database(ask, asAdmin) {
  return {
    asAdmin: () => database(ask, true),
    collection(table) {
      const call = (operation, parts) => ask("$db", { operation, table, asAdmin, ...parts });
      return {
        getList: (page, perPage, options) =>
          call("LIST", { options: typeof page === "object" ? page : { ...options, page, perPage } }),
        getOne: (id, options) => call("GET", { id, options }),
        create: (values, options) => call("CREATE", { values, options }),
        update: (id, values, options) => call("UPDATE", { id, values, options }),
        delete: (id) => call("DELETE", { id }),
      };
    },
  };
}

async function fetchThrough(ask, url, { method = "GET", headers = {}, body } = {}) {
  const isJson = typeof body === "object" && body !== null;
  const typed = Object.keys(headers).some((name) => name.toLowerCase() === "content-type");
  const response = await ask("$fetch", {
    url: String(url),
    method,
    headers: isJson && !typed ? { ...headers, "content-type": "application/json" } : headers,
    body: isJson ? JSON.stringify(body) : String(body ?? ""),
  });
  return {
    url: response.url,
    status: response.status,
    ok: response.status >= 200 && response.status < 300,
    headers: { ...response.headers, get: (name) => response.headers[name.toLowerCase()] ?? null },
    text: async () => response.body,
    json: async () => exactJson.parse(response.body),
  };
}

function makeContext(ctx, functions, ask) {
  ctx.db = database(ask, false);
  ctx.fetch = (url, options) => fetchThrough(ask, url, options);
  ctx.cache = {
    get: (key) => ask("$cache.get", String(key)),
    set: (key, value, seconds) => ask("$cache.set", String(key), value, seconds),
    delete: (key) => ask("$cache.delete", String(key)),
  };
  ctx.fail = fail;
  for (const name of functions) {
    const path = name.split(".");
    const last = path.pop();
    path.reduce((parent, part) => (parent[part] ??= {}), ctx)[last] = (...values) => ask(name, ...values);
  }
  ctx.log = (...values) => void ask("$log", values.map(describe).join(" ").slice(0, LONGEST_LOG_LINE).toWellFormed());
  return ctx;
}
