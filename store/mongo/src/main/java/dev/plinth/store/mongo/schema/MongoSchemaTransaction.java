package dev.plinth.store.mongo.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.Capability;
import dev.plinth.store.mongo.catalog.CatalogEntries;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.claim.MongoDeployment;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.BulkLoader;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.SchemaTransaction;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One schema change. Nothing that it does is in force until {@link #commit}. */
final class MongoSchemaTransaction implements SchemaTransaction, BulkLoader {
    private final Clock clock;
    private final MongoSchemaJournal journal;
    private final Commands commands;
    private final StoredSchema before;
    private final CollectionDrafts drafts;
    private final MongoSchemaJournal.Outcome outcome =
            new MongoSchemaJournal.Outcome(new ArrayList<>(), new ArrayList<>(), new HashMap<>(), new HashMap<>());
    private final List<CatalogEntries.Entry> entries = new ArrayList<>();
    private final Map<String, MongoLedger> ledgers = new HashMap<>();
    private Catalog catalog;

    MongoSchemaTransaction(MongoDeployment deployment, MongoSchemaJournal journal) {
        this.clock = deployment.clock();
        this.journal = journal;
        this.commands = journal.commands();
        this.before = deployment.watch().fresh().await().schema();
        this.drafts = new CollectionDrafts(deployment, journal, before);
        this.catalog = before.catalog();
    }

    @Override
    public Catalog load(Catalog known) {
        return catalog.version() > known.version() ? catalog : known;
    }

    @Override
    public void save(Catalog earlier, Catalog after) {
        entries.addAll(StoredSchema.entries(earlier, after));
        catalog = after;
    }

    @Override
    public void lock(Collection<TableName> tables) {
        drafts.hold(tables);
    }

    @Override
    public long count(AffectedRows rows) {
        return new DocumentCounter(drafts, commands).count(rows);
    }

    @Override
    public void apply(SchemaStep step) {
        journal.lock().confirm();
        new MongoSteps(clock, drafts, commands, outcome.counters()).apply(step);
    }

    @Override
    public List<FoundTable> inspect(String database) {
        throw Capability.ADOPTION.refusal(MongoDeployment.SERVER);
    }

    @Override
    public Ledger ledger(String section) {
        return ledgers.computeIfAbsent(
                section, _ -> new MongoLedger(section, new CatalogEntries(commands).ledger(section, before.epoch())));
    }

    @Override
    public BulkLoader loader() {
        return this;
    }

    @Override
    public void insert(Table table, List<Column> columns, List<Object[]> rows) {
        Instant now = clock.instant();
        commands.insert(
                drafts.alter(table.tableName()).ownRows(),
                rows.stream()
                        .map(cells -> RowDocuments.of(table.columns(), columns, cells, now))
                        .toList());
    }

    @Override
    public void generateAfter(Table table, Column column, long last) {
        outcome.counters().put(column.id(), last);
    }

    @Override
    public void numberEventsAfter(long tableId, long position) {
        outcome.heads().put(tableId, position);
    }

    /** Leaves the moves to {@link MongoSchemaJournal#settle}. */
    void commit() {
        long epoch = before.epoch() + 1;
        entries.addAll(drafts.finish(epoch, outcome));
        ledgers.values().stream().flatMap(MongoLedger::changes).forEach(entries::add);
        if (entries.isEmpty() && outcome.heads().isEmpty() && outcome.counters().isEmpty()) {
            return;
        }
        Map<List<String>, CatalogEntries.Entry> newest = new HashMap<>();
        entries.forEach(entry -> newest.put(List.of(entry.section(), entry.key()), entry));
        drafts.begin();
        journal.lock().confirm();
        new CatalogEntries(commands).add(newest.values(), epoch);
        journal.commit(epoch, outcome);
    }
}
