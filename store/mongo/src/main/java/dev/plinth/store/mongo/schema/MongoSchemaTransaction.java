package dev.plinth.store.mongo.schema;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.Capability;
import dev.plinth.store.mongo.catalog.Entries;
import dev.plinth.store.mongo.catalog.StoredSchema;
import dev.plinth.store.mongo.claim.Deployment;
import dev.plinth.store.mongo.connection.Commands;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.Loader;
import dev.plinth.store.schema.Rows;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.schema.Step;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One schema change. Nothing that it does is in force until {@link #commit}. */
final class MongoSchemaTransaction implements SchemaTransaction, Loader {
    private final Journal journal;
    private final Commands commands;
    private final StoredSchema before;
    private final Drafts drafts;
    private final Journal.Outcome outcome =
            new Journal.Outcome(new ArrayList<>(), new ArrayList<>(), new HashMap<>(), new HashMap<>());
    private final List<Entries.Entry> entries = new ArrayList<>();
    private final Map<String, MongoLedger> ledgers = new HashMap<>();
    private Catalog catalog;

    MongoSchemaTransaction(Deployment deployment, Journal journal) {
        this.journal = journal;
        this.commands = journal.commands();
        this.before = deployment.watch().fresh().await().schema();
        this.drafts = new Drafts(deployment, journal, before);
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
    public long count(Rows rows) {
        return new DocumentCounter(drafts, commands).count(rows);
    }

    @Override
    public void apply(Step step) {
        journal.claim().confirm();
        new Steps(drafts, commands, outcome.counters()).apply(step);
    }

    @Override
    public List<FoundTable> inspect(String database) {
        throw Capability.ADOPTION.refusal(Deployment.SERVER);
    }

    @Override
    public Ledger ledger(String section) {
        return ledgers.computeIfAbsent(
                section, _ -> new MongoLedger(section, new Entries(commands).ledger(section, before.epoch())));
    }

    @Override
    public Loader loader() {
        return this;
    }

    @Override
    public void insert(Table table, List<Column> columns, List<Object[]> rows) {
        Instant now = Instant.now();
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

    /** Leaves the moves to {@link Journal#settle}. */
    void commit() {
        long epoch = before.epoch() + 1;
        entries.addAll(drafts.finish(epoch, outcome));
        ledgers.values().stream().flatMap(MongoLedger::changes).forEach(entries::add);
        if (entries.isEmpty() && outcome.heads().isEmpty() && outcome.counters().isEmpty()) {
            return;
        }
        Map<List<String>, Entries.Entry> newest = new HashMap<>();
        entries.forEach(entry -> newest.put(List.of(entry.section(), entry.key()), entry));
        drafts.begin();
        journal.claim().confirm();
        new Entries(commands).add(newest.values(), epoch);
        journal.commit(epoch, outcome);
    }
}
