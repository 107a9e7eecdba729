package dev.plinth.schema.change;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.schema.SchemaReply;
import dev.plinth.core.contract.schema.SchemaRequest;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Catalog;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlan.Obstacle;
import dev.plinth.schema.plan.SchemaPlan.Planned;
import dev.plinth.schema.plan.SchemaPlanner;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.SchemaTransaction;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** One transaction under the schema lock. All that is done through it commits together. */
public final class SchemaChange {
    private final SchemaTransaction transaction;
    private final TriggerInitializer triggers;
    private final Set<String> warnings = new LinkedHashSet<>();
    private final DroppedScripts scripts;
    private final Clock clock;
    private Catalog catalog;

    SchemaChange(
            SchemaTransaction transaction,
            TriggerInitializer triggers,
            DroppedScripts scripts,
            Clock clock,
            Catalog catalog) {
        this.scripts = scripts;
        this.clock = clock;
        this.triggers = triggers;
        this.transaction = transaction;
        this.catalog = catalog;
    }

    /** The newest catalog, with what this change has applied. */
    public Catalog catalog() {
        return catalog;
    }

    /** To the millisecond, as times are stored in the catalog and the ledgers. */
    public Instant now() {
        return clock.instant().truncatedTo(ChronoUnit.MILLIS);
    }

    public Ledger ledger(String section) {
        return transaction.ledger(section);
    }

    public List<FoundTable> inspect(String database) {
        return transaction.inspect(database);
    }

    public void warn(String warning) {
        warnings.add(warning);
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    public DocumentNode input(JsonNode json) {
        return DocumentNode.of(json, this::warn);
    }

    /**
     * Does what a request asks for: answers a dry run with the plan, demands a confirmation where data may be lost,
     * and otherwise applies the change and answers with what {@code done} gives.
     */
    public SchemaReply submit(SchemaRequest request, Catalog wanted, Supplier<JsonNode> done) {
        SchemaPlan plan = SchemaPlanner.plan(catalog, wanted);
        transaction.expect(plan.layouts());
        PlanImpact impact = new PlanImpact(plan, transaction, scripts.named(plan));
        if (request.dryRun()) {
            return new SchemaReply(impact.dryRun(), warnings());
        }
        if (PlanImpact.needsConfirmation(plan) && request.scope().caller() instanceof Caller.Account admin) {
            new Confirmations(ledger(Confirmations.SECTION), now())
                    .require(plan, admin.id(), request.confirmation(), impact::details);
        }
        apply(plan);
        impact.scripts().hooks().forEach(name -> warn("The hook \"" + name + "\" is removed with its table."));
        impact.scripts()
                .cronJobs()
                .forEach(name -> warn("The cron job \"" + name + "\" is removed with its database."));
        return new SchemaReply(done.get(), warnings());
    }

    /** Applies a change that needs no confirmation, such as one from the operator's files. */
    public SchemaPlan apply(Catalog wanted) {
        SchemaPlan plan = SchemaPlanner.plan(catalog, wanted);
        transaction.expect(plan.layouts());
        apply(plan);
        return plan;
    }

    private void apply(SchemaPlan plan) {
        if (plan.changesNothing()) {
            return;
        }
        Catalog after = triggers.initialize(plan.after());
        transaction.lock(plan.locked());
        for (Planned planned : plan.steps()) {
            planned.obstacles().forEach(this::requireClear);
            transaction.apply(planned.step());
        }
        transaction.save(plan.before(), after);
        catalog = after;
    }

    private void requireClear(Obstacle obstacle) {
        long rows = transaction.count(obstacle.rows());
        if (rows > obstacle.tolerated()) {
            String table = obstacle.rows().table().name();
            throw ErrorCode.SCHEMA_CONFLICT
                    .because("Nothing was changed: " + table + " has " + rows + (rows == 1 ? " row " : " rows ")
                            + obstacle.problem() + ".")
                    .with("table", table)
                    .with("affectedRows", rows);
        }
    }
}
