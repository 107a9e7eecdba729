import { Search } from "lucide-react";
import type { Column, SearchRequest, Table } from "plinth-sdk";
import { useState } from "react";
import { useServer } from "../app/queries";
import { Button } from "../ui/Button";
import { Checkbox, Input, NumberField, Select, SelectField, TextField } from "../ui/fields";
import { count, formatDuration } from "../ui/format";
import { Loaded } from "../ui/Loaded";
import { readJson } from "../ui/typed";
import { useDraft } from "../ui/useDraft";
import { Hit } from "./Hit";

const MODES = {
  both: {
    title: "Both",
    hint: "Words, or a sentence",
    ask: (typed: string) => ({ text: typed, query: typed, highlight: true }),
  },
  keywords: {
    title: "Keywords",
    hint: 'Words, or a "quoted phrase"',
    ask: (typed: string) => ({ query: typed, highlight: true }),
  },
  meaning: { title: "Meaning", hint: "Describe what you want", ask: (typed: string) => ({ text: typed }) },
  like: { title: "Like a record", hint: "The id of a record", ask: (typed: string) => ({ like: typed }) },
  vector: {
    title: "Vector",
    hint: "[0.1, 0.2, …]",
    ask: (typed: string) => ({ vector: readJson("The vector", typed) as number[] }),
  },
} satisfies Record<string, { title: string; hint: string; ask: (typed: string) => SearchRequest }>;

type Mode = keyof typeof MODES;

function modesOf(table: Table, vectors: Column[]): Mode[] {
  const embeds = vectors.some(({ options }) => options && "embed" in options);
  const offered = {
    both: table.search && embeds,
    keywords: table.search,
    meaning: embeds,
    like: vectors[0],
    vector: vectors[0],
  };
  return (Object.keys(MODES) as Mode[]).filter((mode) => offered[mode]);
}

/** Of `ef` and `probes`, the server ignores the one that does not fit the index. */
function toEffort({ exact, targetRecall, effort }: { exact: boolean; targetRecall: string; effort: string }) {
  if (exact) return { exact };
  const given = (text: string) => (text ? Number(text) : undefined);
  return { targetRecall: given(targetRecall), ef: given(effort), probes: given(effort) };
}

export function Playground({ table, vectors }: { table: Table; vectors: Column[] }) {
  const modes = modesOf(table, vectors);
  const { values, bind, change } = useDraft({
    mode: modes[0] ?? "keywords",
    typed: "",
    filter: "",
    limit: 10,
    column: vectors[0]?.name ?? "",
    targetRecall: "",
    effort: "",
    exact: false,
    diverse: false,
  });
  const [asked, setAsked] = useState<typeof values & { at: number }>();
  const ask = (question: typeof values) => setAsked({ ...question, at: Date.now() });

  const answer = useServer(
    ["search", table.name, asked],
    async (plinth, call) => {
      const { mode, typed, filter, limit, column, diverse, ...effort } = asked ?? values;
      const byVector = mode !== "keywords" && { column, mmr: diverse || undefined, ...toEffort(effort) };
      const began = performance.now();
      const { results } = await plinth
        .collection(table.name)
        .search({ ...call, ...MODES[mode].ask(typed), ...byVector, limit, filter: filter || undefined });
      return { results, took: performance.now() - began };
    },
    { enabled: asked !== undefined, staleTime: "static", gcTime: 0 },
  );

  function findSimilar(id: string) {
    change({ mode: "like", typed: id });
    ask({ ...values, mode: "like", typed: id });
  }

  return (
    <div className="stack">
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          ask(values);
        }}
      >
        <div className="row">
          <div className="filter-select">
            <Select
              aria-label="Search by"
              options={modes.map((mode) => [mode, MODES[mode].title] as const)}
              {...bind("mode")}
            />
          </div>
          <Input type="search" aria-label="Query" required placeholder={MODES[values.mode].hint} {...bind("typed")} />
          <Button type="submit" tone="primary" icon={Search}>
            Search
          </Button>
        </div>
        <div className="columns">
          <TextField label="Filter" className="mono" {...bind("filter")} />
          <NumberField label="Results" min={1} {...bind("limit")} />
          {vectors.length > 1 && (
            <SelectField label="Column" options={vectors.map(({ name }) => name)} {...bind("column")} />
          )}
        </div>
        <div className="columns" hidden={values.mode === "keywords"}>
          <TextField
            label="Target recall"
            type="number"
            step="any"
            placeholder="The column's"
            disabled={values.exact}
            {...bind("targetRecall")}
          />
          <TextField
            label="Effort"
            note="probes or ef"
            type="number"
            placeholder="What reaches the target"
            disabled={values.exact}
            {...bind("effort")}
          />
        </div>
        <div className="row wrap spaced" hidden={values.mode === "keywords"}>
          <Checkbox label="Scan every vector" {...bind("exact")} />
          <Checkbox label="Prefer results that differ" {...bind("diverse")} />
        </div>
      </form>
      {asked && (
        <Loaded query={answer}>
          {({ results, took }) => (
            <div className="stack tight">
              <small className="muted" role="status">
                {count(results.length, "result")} in {formatDuration(took)}
              </small>
              <ol className="hits" aria-label="Results">
                {results.map((hit, rank) => (
                  <Hit key={rank} table={table} hit={hit} onSimilar={vectors.length > 0 ? findSimilar : undefined} />
                ))}
              </ol>
            </div>
          )}
        </Loaded>
      )}
    </div>
  );
}
