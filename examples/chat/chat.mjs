// A chat room in the terminal. Start the server with `plinth serve --schema-dir examples/chat`, and then, for each person:
//
//   PLINTH_PASSWORD='correct horse' node chat.mjs ada@example.com kitchen
import { createInterface } from "node:readline";
import { filter, hasCode, Plinth } from "plinth-sdk";

const [email, room = "lobby"] = process.argv.slice(2);
const password = process.env.PLINTH_PASSWORD;
if (!email || !password) {
  console.error("Usage: PLINTH_PASSWORD=… node chat.mjs EMAIL [ROOM]");
  process.exit(2);
}

const plinth = new Plinth(process.env.PLINTH_URL ?? "http://127.0.0.1:1105");
const messages = plinth.collection("messages");
const inRoom = filter`room = ${room}`;

/** Other people's text must not drive the terminal. */
function show({ sender, text }) {
  console.log(`${sender}: ${text}`.replace(/\p{Cc}/gu, " "));
}

async function signIn() {
  try {
    return await plinth.auth.login(email, password);
  } catch (refusal) {
    if (!hasCode(refusal, "INVALID_CREDENTIALS")) throw refusal;
    return plinth.auth.register(email, password).catch((failure) => {
      throw failure.status === 409 ? refusal : failure;
    });
  }
}

/** Subscribes before it reads the history, so that no message falls between the two. */
async function join() {
  const shown = new Set();
  let showHistory;
  const historyShown = new Promise((resolve) => (showHistory = resolve));
  const onMessage = async ({ action, record }) => {
    await historyShown;
    if (action === "create" && !shown.has(record.id)) show(record);
  };
  await messages.subscribe(onMessage, { filter: inRoom });
  const { items } = await messages.getList(1, 20, { filter: inRoom, sort: "-id", skipTotal: true });
  for (const message of items.reverse()) {
    shown.add(message.id);
    show(message);
  }
  showHistory();
}

try {
  const { user } = await signIn();
  await join();
  console.log(`You are in ${room}. Ctrl-D leaves.`);
  for await (const text of createInterface({ input: process.stdin })) {
    if (text.trim() !== "") {
      await messages
        .create({ room, sender: user.email, text })
        .catch((error) => console.error(`Not sent: ${error.message}`));
    }
  }
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  await plinth.close();
}
