import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import type { TestContext } from "node:test";
import { URL as SERVER } from "./server.js";

/** A way to the server that a test can cut and mend. */
export async function cable(context: TestContext) {
  const { hostname, port } = new URL(SERVER);
  const sockets = new Set<Socket>();
  let whole = true;
  const proxy = createServer({ noDelay: true }, (client) => {
    if (!whole) {
      client.destroy();
      return;
    }
    const server = connect({ host: hostname, port: Number(port), noDelay: true });
    for (const [from, to] of [
      [client, server],
      [server, client],
    ] as const) {
      sockets.add(from);
      from
        .on("error", () => to.destroy())
        .on("close", () => to.destroy())
        .pipe(to);
    }
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  const cut = () => {
    whole = false;
    sockets.forEach((socket) => socket.destroy());
  };
  context.after(() => {
    cut();
    proxy.close();
  });
  return { url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`, cut, mend: () => (whole = true) };
}
