import { CodeBlock } from "../ui/CodeBlock";
import { CodeField } from "../ui/editor/CodeField";
import { Checkbox, SelectField, TextField } from "../ui/fields";
import type { ReceiverDraft } from "./receiver";

interface Props {
  receiver: ReceiverDraft;
  change: (changes: Partial<ReceiverDraft>) => void;
  hasBody?: boolean;
}

export function ReceiverFields({ receiver, change, hasBody }: Props) {
  return (
    <>
      <TextField
        label="URL"
        type="url"
        required
        placeholder="https://example.com/hook"
        value={receiver.url}
        onChange={(url) => change({ url })}
      />
      <div className="columns">
        <SelectField
          label="Method"
          options={["POST", "PUT", "PATCH", "DELETE", "GET"]}
          value={receiver.method}
          onChange={(method) => change({ method })}
        />
        <TextField
          label="Most tries"
          type="number"
          min={1}
          max={100}
          required
          value={receiver.retryLimit}
          onChange={(retryLimit) => change({ retryLimit })}
        />
      </div>
      <CodeField
        label="Headers"
        language="json"
        lines={2}
        placeholder='{"X-Key": "…"}'
        value={receiver.headers}
        onChange={(headers) => change({ headers })}
      />
      {hasBody && (
        <CodeField label="Body" language="json" value={receiver.body} onChange={(body) => change({ body })} />
      )}
      <Checkbox
        label="Add a signed token"
        value={receiver.jwtEnabled}
        onChange={(jwtEnabled) => change({ jwtEnabled })}
      />
      {receiver.secret && (
        <details>
          <summary>The secret that signs its requests</summary>
          <CodeBlock label="Secret" text={receiver.secret} />
        </details>
      )}
    </>
  );
}
