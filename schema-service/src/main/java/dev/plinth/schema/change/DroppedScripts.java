package dev.plinth.schema.change;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.client.SystemRecords;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.records.WriteRequest;
import dev.plinth.core.contract.scripts.HookDefinition;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.SettingRegistry;
import dev.plinth.core.settings.Settings;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Select;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The hooks of tables that are dropped, and the cron jobs of databases that are. Its methods block. */
public final class DroppedScripts {
    static final String CRON_JOBS = "_cron_jobs";

    private static final Logger log = LoggerFactory.getLogger(DroppedScripts.class);
    private static final int MOST_NAMED = 1_000;

    private final Bus bus;
    private final RecordStore store;
    private final DroppedJobRuns runs;

    /** What is gone between two catalogs. */
    public record Drop(List<Long> tableIds, List<String> databases) {
        public static final Drop NOTHING = new Drop(List.of(), List.of());

        static Drop between(Catalog before, Catalog after) {
            return new Drop(
                    before.definitions().stream()
                            .map(TableDefinition::id)
                            .filter(id -> after.definition(id).isEmpty())
                            .toList(),
                    before.databases().stream()
                            .map(Database::name)
                            .filter(name -> after.database(name).isEmpty())
                            .toList());
        }
    }

    record ScriptNames(List<String> hooks, List<String> cronJobs) {}

    public DroppedScripts(Bus bus, RecordStore store, Settings settings) {
        this.bus = bus;
        this.store = store;
        this.runs = new DroppedJobRuns(bus, settings.get(SettingRegistry.JOB_RETENTION));
    }

    /** Call it before the plan is applied. */
    ScriptNames named(SchemaPlan plan) {
        Drop drop = Drop.between(plan.before(), plan.after());
        return new ScriptNames(
                names(plan.before(), HookDefinition.TABLE, "tableId", drop.tableIds()),
                names(plan.before(), CRON_JOBS, "database", drop.databases()));
    }

    /** It follows the commit of the drop, so a failure is only logged. {@link #switchOffStrays} then finds them. */
    public void remove(Drop drop) {
        if (drop.tableIds().isEmpty() && drop.databases().isEmpty()) {
            return;
        }
        try {
            List<Write> cancellations = runs.cancelling(drop.databases());
            write(
                    new Write.DeleteWhere(HookDefinition.TABLE, Filter.where("tableId", Operator.IN, drop.tableIds())),
                    new Write.DeleteWhere(CRON_JOBS, Filter.where("database", Operator.IN, drop.databases())));
            cancellations.forEach(this::write);
        } catch (PlinthException failure) {
            log.warn("The hooks and cron jobs of what was dropped could not be removed: {}", failure.getMessage());
        }
    }

    /**
     * Switches off those whose table or database went without them, as it did in version 0.1.0. They are kept, since no
     * admin was told that they would go.
     */
    public void switchOffStrays(Supplier<Catalog> newest) {
        // They are read before the catalog, so that the table of each is in it unless it has been dropped.
        List<JsonNode> hooks = switchedOn(HookDefinition.TABLE, "isEnabled", "tableId");
        List<JsonNode> jobs = switchedOn(CRON_JOBS, "active", "database");
        Catalog catalog = newest.get();
        hooks.stream()
                .filter(hook -> catalog.findTable(hook.path("tableId").asLong()).isEmpty())
                .forEach(hook -> switchOff(
                        HookDefinition.TABLE, hook, "hook", Json.object().put("isEnabled", false)));
        jobs.stream()
                .filter(job -> catalog.database(job.path("database").asText()).isEmpty())
                .forEach(job -> switchOff(
                        CRON_JOBS,
                        job,
                        "cron job",
                        Json.object().put("active", false).putNull("nextRunAt")));
    }

    private List<JsonNode> switchedOn(String table, String flag, String owner) {
        return new SystemRecords<>(bus, table, JsonNode.class, new Selection(List.of("id", "name", owner), List.of()))
                .list(Filter.where(flag, Operator.EQUAL, true));
    }

    private void switchOff(String table, JsonNode script, String kind, ObjectNode values) {
        write(new Write.UpdateWhere(table, Filter.where("id", Operator.EQUAL, script.get("id")), values, null));
        log.warn("The {} {} is switched off: what it was for has been dropped", kind, script.get("name"));
    }

    private void write(Write... writes) {
        bus.call(RecordsContract.WRITE, WriteRequest.of(Scope.SYSTEM, writes)).await();
    }

    /** From the store, so that a dry run needs no other service. */
    private List<String> names(Catalog catalog, String tableName, String owner, List<?> dropped) {
        if (dropped.isEmpty()) {
            return List.of();
        }
        Table table = catalog.find(Database.SYSTEM, tableName).orElseThrow();
        Select select = Select.columns(
                table,
                List.of(table.column("name").orElseThrow()),
                Condition.in(table.column(owner).orElseThrow(), List.copyOf(dropped)),
                MOST_NAMED);
        return store.readConsistently(reader -> reader.select(select).await()).stream()
                .map(cells -> (String) cells[0])
                .sorted()
                .toList();
    }
}
