import { useMutation } from "@tanstack/react-query";
import { Play } from "lucide-react";
import { stringifyJson, type CustomRoute } from "plinth-sdk";
import { usePlinth } from "../app/server";
import { Button } from "../ui/Button";
import { CodeBlock } from "../ui/CodeBlock";
import { CodeField } from "../ui/editor/CodeField";
import { Input } from "../ui/fields";
import { Problem } from "../ui/Notice";
import { Section } from "../ui/Page";
import { readJson } from "../ui/typed";
import { useDraft } from "../ui/useDraft";

export function RouteTrial({ route: { method, path } }: { route: CustomRoute }) {
  const plinth = usePlinth();
  const { values, bind } = useDraft({ path: `/api${path}`, body: "" });
  const call = useMutation({
    mutationFn: async () =>
      plinth.send(method, values.path, {
        body: method === "GET" ? undefined : (readJson("Body", values.body) ?? undefined),
      }),
  });
  return (
    <Section title="Try it" description="Calls the saved code as you. What it writes is written.">
      <form
        className="row"
        onSubmit={(event) => {
          event.preventDefault();
          call.mutate();
        }}
      >
        <Input aria-label="Path to call" className="mono" {...bind("path")} />
        <Button type="submit" icon={Play} busy={call.isPending}>
          Send
        </Button>
      </form>
      {method !== "GET" && <CodeField label="Body" language="json" {...bind("body")} />}
      <Problem error={call.error} />
      {call.isSuccess && <CodeBlock label="Answer" text={stringifyJson(call.data ?? null, 2)} />}
    </Section>
  );
}
