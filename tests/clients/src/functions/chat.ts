import OpenAI from "openai";
import type { Context } from "./context.js";

export default async function (ctx: Context) {
  const { baseURL, question } = ctx.body as { baseURL: string; question: string };
  const completion = await new OpenAI({ baseURL, apiKey: "a key" }).chat.completions.create({
    model: "any",
    messages: [{ role: "user", content: question }],
    stream: true,
  });
  const tokens = new ReadableStream<string>({
    async start(controller) {
      for await (const part of completion) controller.enqueue(part.choices[0]?.delta.content ?? "");
      controller.close();
    },
  });
  return new Response(tokens.pipeThrough(new TextEncoderStream()));
}
