// The program of a script process. It loads one function, and then runs many calls of it at once.
import { setSecrets } from "./context/env.ts";
import { core, exit } from "./deno.ts";
import { flush, Kind, receive, send, type Frame } from "./frames.ts";
import { replaceGlobals } from "./globals.ts";
import { load, type Handler } from "./load.ts";
import { logUnhandled } from "./log.ts";
import { parseExactly } from "./numbers.ts";
import { Session, sessions, type Task } from "./session.ts";

let handler: Handler | undefined;

async function loadFunction(code: string): Promise<void> {
  const loaded = await load(code);
  if (typeof loaded === "function") handler = loaded;
  send(Kind.Loaded, 0, 0, JSON.stringify(handler ? { isModule: !Object.isFrozen(globalThis) } : { failure: loaded }));
}

function start({ session: id, json, bytes }: Frame): void {
  const task = parseExactly(json) as Task;
  void new Session(id).start(handler as Handler, task, bytes);
}

function handle(frame: Frame): void {
  const session = sessions.get(frame.session);
  switch (frame.kind) {
    case Kind.Load:
      void loadFunction(core.decode(frame.bytes));
      break;
    case Kind.Environment:
      setSecrets(frame.json);
      break;
    case Kind.Start:
      start(frame);
      break;
    case Kind.Answer:
      session?.answer(frame.ref, frame.json, frame.bytes);
      break;
    case Kind.Pull:
      void session?.streams.pull(frame.ref);
      break;
    case Kind.Cancel:
      session?.streams.cancel(frame.ref);
      break;
    case Kind.Abort:
      if (session) session.cutShort = true;
      session?.end();
      break;
    case Kind.Ping:
      send(Kind.Pong, 0);
      flush();
      break;
    default:
      throw new Error(`The server sent a frame of kind ${frame.kind}`);
  }
}

core.setReportExceptionCallback(logUnhandled);
core.setUnhandledPromiseRejectionHandler((_promise, reason) => {
  logUnhandled(reason);
  return true;
});
addEventListener("error", (event) => {
  event.preventDefault();
  logUnhandled(event.error);
});
replaceGlobals();
await receive(handle);
exit(0);
