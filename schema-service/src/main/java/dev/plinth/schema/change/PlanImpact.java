package dev.plinth.schema.change;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Relation;
import dev.plinth.schema.edit.CatalogDiff;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlan.Loss;
import dev.plinth.schema.plan.StepText;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.SchemaTransaction;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a plan would cost, as a dry run and a demand for confirmation tell it. */
record PlanImpact(SchemaPlan plan, SchemaTransaction transaction, DroppedScripts.ScriptNames scripts) {
    /** Deleting a table or a database is confirmed even when it holds nothing of Plinth's. */
    static boolean needsConfirmation(SchemaPlan plan) {
        return !plan.losses().isEmpty()
                || plan.after().databases().size() < plan.before().databases().size()
                || !CatalogDiff.between(plan.before(), plan.after()).dropped().isEmpty();
    }

    ObjectNode dryRun() {
        return Json.object()
                .put("dryRun", true)
                .put("requiresConfirmation", needsConfirmation(plan))
                .setAll(details());
    }

    ObjectNode details() {
        ObjectNode details = Json.object();
        details.set("removedTables", names(Loss.Kind.TABLE));
        details.set("removedColumns", names(Loss.Kind.COLUMN));
        details.set("narrowedColumns", names(Loss.Kind.NARROWING));
        details.set("removedHooks", Json.tree(scripts.hooks()));
        details.set("removedCronJobs", Json.tree(scripts.cronJobs()));
        details.put("removedRelationsCount", removedRelations()).put("affectedRows", affectedRows());
        return details.set(
                "steps",
                Json.tree(plan.steps().stream()
                        .map(planned -> StepText.describe(planned.step()))
                        .toList()));
    }

    private JsonNode names(Loss.Kind kind) {
        return Json.tree(plan.losses().stream()
                .filter(loss -> loss.kind() == kind)
                .map(loss -> requireNonNullElse(loss.column(), loss.table().name()))
                .toList());
    }

    private long removedRelations() {
        Set<Long> kept = relationIds(plan.after()).collect(Collectors.toSet());
        return relationIds(plan.before()).filter(id -> !kept.contains(id)).count();
    }

    /** The rows of dropped tables, and those with a value in a dropped or narrowed column. Each counts once. */
    private long affectedRows() {
        return plan.losses().stream().collect(Collectors.groupingBy(Loss::table)).entrySet().stream()
                .mapToLong(table -> {
                    List<String> columns = table.getValue().stream()
                            .map(Loss::column)
                            .filter(Objects::nonNull)
                            .toList();
                    return transaction.count(
                            columns.isEmpty()
                                    ? new AffectedRows.All(table.getKey())
                                    : new AffectedRows.WithValue(table.getKey(), columns));
                })
                .sum();
    }

    private static Stream<Long> relationIds(Catalog catalog) {
        return catalog.definitions().stream()
                .flatMap(table -> table.relations().stream())
                .map(Relation::id);
    }
}
