import { Checkbox, FieldGroup, SelectField, TextField } from "../ui/fields";
import { Section } from "../ui/Page";
import type { Draft } from "../ui/useDraft";
import type { TableDraft } from "./draft";
import { FieldChoices, textKeys } from "./FieldChoices";

const LANGUAGES = `english simple arabic bulgarian catalan chinese czech danish dutch finnish french german greek hindi
  hungarian indonesian italian japanese korean norwegian persian portuguese romanian russian spanish swedish thai
  turkish`.split(/\s+/);

export function OptionsTab({ draft }: { draft: Draft<TableDraft> }) {
  const { values: table, change } = draft;
  const search = table.search ?? { fields: [] };
  const { column = "", after = "" } = table.ttl ?? {};
  const times = table.columns.filter(({ type }) => ["date", "datetime", "timestamp"].includes(type));
  const expire = (from: string, wait: string) =>
    change({ ttl: from || wait ? { column: from, after: wait || undefined } : null });
  return (
    <>
      <Section
        title="Keyword search"
        description="An index that ranks records by their words. For search by meaning, add a vector column."
      >
        <div className="columns">
          <FieldGroup label="Fields to search">
            <FieldChoices
              table={table}
              keys={textKeys(table)}
              value={search.fields}
              onChange={(fields) => change({ search: { ...search, fields } })}
            />
          </FieldGroup>
          <SelectField
            label="Language"
            options={LANGUAGES}
            value={search.language ?? "english"}
            onChange={(language) => change({ search: { ...search, language } })}
          />
        </div>
      </Section>
      <Section title="Expiry" description="Deletes records when their time has come, those that exist now included.">
        <div className="columns">
          <TextField
            label="Delete after"
            placeholder="Such as 30d or 12h"
            value={after}
            onChange={(wait) => expire(column, wait)}
          />
          <SelectField
            label="Counted from"
            options={[["", "–"], ...times.map(({ key, name }) => [key, name] as const)]}
            value={column}
            onChange={(from) => expire(from, after)}
          />
        </div>
      </Section>
      <Section title="Size">
        <Checkbox label="Holds exactly one record, as settings do" {...draft.bind("isSingleRecord")} />
      </Section>
    </>
  );
}
