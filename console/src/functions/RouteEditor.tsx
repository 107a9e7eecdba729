import type { CustomRoute } from "plinth-sdk";
import { RuleField } from "../designer/RuleField";
import { CodeField } from "../ui/editor/CodeField";
import { Checkbox, NumberField, SelectField, TextField } from "../ui/fields";
import { useDraft } from "../ui/useDraft";
import { RouteTrial } from "./RouteTrial";
import { ScriptLog } from "./ScriptLog";
import { ScriptPage } from "./ScriptPage";

const METHODS: CustomRoute["method"][] = ["GET", "POST", "PUT", "PATCH", "DELETE"];

export function RouteEditor({ route }: { route: CustomRoute | undefined }) {
  const {
    method = "GET",
    path = "",
    rule = null,
    timeoutMs = 5000,
    isEnabled = true,
    code = "",
  }: Partial<CustomRoute> = route ?? {};
  const draft = useDraft({ method, path, rule, timeoutMs, isEnabled, code });
  const { bind } = draft;

  const fields = (
    <>
      <div className="columns">
        <SelectField label="Method" options={METHODS} {...bind("method")} />
        <TextField
          label="Path"
          note="under /api"
          className="mono"
          required
          placeholder="/hello/:name"
          {...bind("path")}
        />
        <NumberField label="Time limit" note="ms" {...bind("timeoutMs")} />
      </div>
      <RuleField label="Who may call it" {...bind("rule")} />
      <CodeField
        label="Code"
        note="the body of an async function of ctx, or a bundled module"
        language="javascript"
        lines={9}
        placeholder="return { hello: ctx.params.name };"
        {...bind("code")}
      />
      <Checkbox label="Enabled" {...bind("isEnabled")} />
    </>
  );
  return (
    <ScriptPage
      kind="routes"
      id={route?.id}
      title={route ? `${method} /api${path}` : "New route"}
      description="The code returns a Response, or the JSON of the answer."
      {...{ draft, fields }}
    >
      {route && <RouteTrial key={path} route={route} />}
      {route && <ScriptLog script={{ id: `route:${route.id}`, name: `route ${method} ${path}` }} />}
    </ScriptPage>
  );
}
