import type { Table } from "plinth-sdk";
import { useState } from "react";
import { usePlinth } from "../app/server";
import type { Listing } from "../records/useListing";
import { Badge } from "../ui/Badge";
import { CodeBlock } from "../ui/CodeBlock";
import { Dialog } from "../ui/Dialog";
import { Section } from "../ui/Page";
import { Tabs } from "../ui/Tabs";
import { curlCalls } from "./curl";
import { exampleFor, type Action } from "./example";
import { graphqlCalls } from "./graphql";
import { sdkCalls } from "./sdk";

const WRITERS = { curl: curlCalls, SDK: sdkCalls, GraphQL: graphqlCalls };
const STYLES = ["curl", "SDK", "GraphQL"] as const;

const RULES = {
  List: "listRule",
  View: "viewRule",
  Create: "createRule",
  Update: "updateRule",
  Delete: "deleteRule",
  Subscribe: "listRule",
} as const satisfies Record<Action, keyof Table>;

export function CallsDialog({ table, listing, onClose }: { table: Table; listing: Listing; onClose: () => void }) {
  const plinth = usePlinth();
  const [style, setStyle] = useState<keyof typeof WRITERS>("curl");
  const { setup, calls } = WRITERS[style](exampleFor(plinth, table, listing.view ? {} : listing));
  return (
    <Dialog shape="wide" title={`The API of ${table.name}`} onClose={onClose}>
      <Tabs label="Client" names={STYLES} value={style} onChange={setStyle} />
      <CodeBlock label="Setup" text={setup} />
      {(Object.entries(calls) as [Action, string][]).map(([action, text]) => (
        <Section key={action} title={action} actions={<Audience rule={table[RULES[action]]} />}>
          <CodeBlock label={action} text={text} />
        </Section>
      ))}
    </Dialog>
  );
}

function Audience({ rule }: { rule: string | null }) {
  if (rule === null) return <Badge>Admins only</Badge>;
  return rule === "" ? <Badge tone="good">Anyone</Badge> : <Badge tone="info">{rule}</Badge>;
}
