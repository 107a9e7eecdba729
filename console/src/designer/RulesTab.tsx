import { useRoleNames } from "../app/catalog";
import { Select } from "../ui/fields";
import { Section } from "../ui/Page";
import type { Draft } from "../ui/useDraft";
import type { TableDraft } from "./draft";
import { FieldChoices } from "./FieldChoices";
import { ItemCard } from "./ItemList";
import { RuleField } from "./RuleField";

const ROW_RULES = [
  { rule: "listRule", label: "List", note: "also search, export and realtime" },
  { rule: "viewRule", label: "View", note: "also expanding and linking" },
  { rule: "createRule", label: "Create" },
  { rule: "updateRule", label: "Update", note: "must hold before and after" },
  { rule: "deleteRule", label: "Delete" },
] as const;

const roleName = (role: string) => (role === "*" ? "Everyone else" : role);

export function RulesTab({ draft }: { draft: Draft<TableDraft> }) {
  return (
    <>
      <p className="muted">
        A condition is a filter, which may use <code>@request.auth.id</code>, <code>@request.auth.role.name</code>,{" "}
        <code>@request.body.field</code> and <code>@now</code>. Admins pass every rule.
      </p>
      {ROW_RULES.map(({ rule, ...labels }) => (
        <RuleField key={rule} {...labels} {...draft.bind(rule)} />
      ))}
      <FieldsByRole
        title="Fields that a role may read"
        description="Once there is a list, a role that is missing from it reads only the key."
        table={draft.values}
        {...draft.bind("fieldRules")}
      />
      <FieldsByRole
        title="Fields that a role may write"
        description="Once there is a list, a role that is missing from it writes nothing."
        table={draft.values}
        {...draft.bind("fieldEditRules")}
      />
    </>
  );
}

interface Props {
  title: string;
  description: string;
  table: TableDraft;
  value: TableDraft["fieldRules"];
  onChange: (rules: TableDraft["fieldRules"]) => void;
}

function FieldsByRole({ table, value, onChange, ...section }: Props) {
  const listed = Object.entries(value ?? {});
  const others = [...useRoleNames(), "*"].filter((role) => !Object.hasOwn(value ?? {}, role));
  const remove = (role: string) =>
    onChange(listed.length > 1 ? Object.fromEntries(listed.filter(([other]) => other !== role)) : null);
  return (
    <Section {...section}>
      {listed.map(([role, fields]) => (
        <ItemCard
          key={role}
          label={roleName(role)}
          onRemove={() => remove(role)}
          summary={
            <>
              <h3>{roleName(role)}</h3>
              <FieldChoices table={table} value={fields} onChange={(keys) => onChange({ ...value, [role]: keys })} />
            </>
          }
        />
      ))}
      <div className="filter-select">
        <Select
          aria-label="Add a role"
          value=""
          options={[["", "Add a role…"], ...others.map((role) => [role, roleName(role)] as const)]}
          onChange={(role) => onChange({ ...value, [role]: [] })}
        />
      </div>
    </Section>
  );
}
