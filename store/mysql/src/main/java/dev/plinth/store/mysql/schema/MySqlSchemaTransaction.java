package dev.plinth.store.mysql.schema;

import static java.util.Objects.requireNonNullElse;

import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mysql.sql.MySqlWriteSql;
import dev.plinth.store.schema.AffectedRows;
import dev.plinth.store.schema.BulkLoader;
import dev.plinth.store.schema.FoundTable;
import dev.plinth.store.schema.Ledger;
import dev.plinth.store.schema.SchemaStep;
import dev.plinth.store.schema.SchemaTransaction;
import dev.plinth.store.schema.TableLayout;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One schema change. Its DDL runs at once, through the journal; all else is held back for one short transaction at the end. */
final class MySqlSchemaTransaction implements SchemaTransaction {
    private final SchemaSession session;
    private final MySqlCatalog stored;
    private final MySqlSchemaJournal journal;
    private final TargetLayouts expected = new TargetLayouts();
    private final MySqlSteps steps;
    private final MySqlLoader loader;
    private final Map<String, MySqlLedger> ledgers = new HashMap<>();
    private @Nullable Catalog first;
    private @Nullable Catalog newest;

    MySqlSchemaTransaction(SchemaSession session, MySqlWriteSql writes) {
        this.session = session;
        this.stored = new MySqlCatalog(session.connection(), session.names());
        this.journal = new MySqlSchemaJournal(session);
        this.steps = new MySqlSteps(new Ddl(session, journal), writes.dialect().flavor(), expected);
        this.loader = new MySqlLoader(session, writes);
    }

    @Override
    public Catalog load(Catalog known) {
        if (newest == null) {
            newest = stored.load(known);
        }
        return newest;
    }

    @Override
    public void save(Catalog before, Catalog after) {
        steps.endPlan();
        first = requireNonNullElse(first, before);
        newest = after;
    }

    @Override
    public void expect(List<TableLayout> tables) {
        expected.replace(tables);
        tables.forEach(table -> new TableLimits(table, session.names()).check());
    }

    @Override
    public void lock(Collection<TableName> tables) {
        Catalog catalog = load(Catalog.EMPTY);
        tables.forEach(name -> journal.closeFence(
                catalog.find(name.database(), name.name()).orElseThrow().id()));
    }

    @Override
    public long count(AffectedRows rows) {
        return new MySqlRowCounter(session).count(rows);
    }

    @Override
    public void apply(SchemaStep step) {
        steps.apply(step);
    }

    @Override
    public List<FoundTable> inspect(String database) {
        return new MySqlIntrospection(session, session.names().database(database)).tables();
    }

    @Override
    public Ledger ledger(String section) {
        return ledgers.computeIfAbsent(section, _ -> new MySqlLedger(session, section));
    }

    @Override
    public BulkLoader loader() {
        return loader;
    }

    void commit() {
        Catalog after = load(Catalog.EMPTY);
        session.inTransaction(() -> {
            if (first != null) {
                stored.save(first, after);
            }
            ledgers.values().forEach(MySqlLedger::write);
            loader.writeHeads();
            journal.keep(steps.finishing(), after);
        });
    }
}
