import { gzipSync, strToU8 } from "fflate";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { marked } from "marked";
import { nanoid } from "nanoid";
import { z } from "zod";
import type { Context } from "./context.js";

const Note = z.object({ link: z.url(), text: z.string() });

export default async function (ctx: Context) {
  const note = Note.parse(ctx.body);
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const token = await new SignJWT({ link: note.link }).setProtectedHeader({ alg: "ES256" }).sign(privateKey);
  const answer = { id: nanoid(), html: await marked.parse(note.text), token, key: await exportJWK(publicKey) };
  return new Response(gzipSync(strToU8(JSON.stringify(answer))), { headers: { "content-encoding": "gzip" } });
}
