package dev.plinth.schema.files;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.api.DatabasesApi;
import dev.plinth.schema.change.Change;
import dev.plinth.schema.change.Confirmations;
import dev.plinth.schema.document.Input;
import dev.plinth.schema.edit.BuiltIns;
import dev.plinth.schema.edit.Editor;
import dev.plinth.schema.plan.Plan;
import dev.plinth.schema.plan.StepText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a start does to the schema, in order and in one transaction: the system tables, the migration, the snapshot. */
public final class SchemaFiles {
    private static final Logger log = LoggerFactory.getLogger(SchemaFiles.class);
    private static final String SECTION = "snapshot";
    private static final String LISTED = "listed";

    private final Optional<SchemaFile> snapshot;

    /** Reads the files. Blocks. */
    public SchemaFiles(Path folder, Limits limits) {
        this.snapshot = SchemaFile.read(folder, "snapshot.json", limits);
    }

    /** Gives the steps that it took. */
    public List<String> apply(Change change, Editor editor) {
        Catalog start = change.catalog();
        Confirmations.createKey(change.ledger(Confirmations.SECTION));
        Input builtIns = Input.of(BuiltIns.snapshot(), warning -> log.debug("System tables: {}", warning));
        change.apply(new Snapshot(DatabasesApi.withDefault(start), builtIns, Set.of(), true).apply(editor));
        Set<String> known = new HashSet<>();
        change.ledger(SECTION)
                .get(LISTED)
                .ifPresent(stored -> Json.read(stored).forEach(part -> known.add(part.asText())));
        snapshot.ifPresent(file -> known.addAll(file.using(tables -> Snapshot.presentIn(change.catalog(), tables))));
        List<String> steps = new ArrayList<>();
        snapshot.ifPresent(file -> steps.addAll(
                file.using(tables -> add(change, editor, new Snapshot(change.catalog(), tables, known, false)))));
        return steps;
    }

    private static List<String> add(Change change, Editor editor, Snapshot snapshot) {
        Plan plan = change.apply(snapshot.apply(editor));
        change.ledger(SECTION).put(LISTED, Json.tree(snapshot.listed()).toString());
        return plan.steps().stream()
                .map(planned -> StepText.describe(planned.step()))
                .toList();
    }
}
