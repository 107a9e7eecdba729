package dev.plinth.store.suite;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.Values;
import dev.plinth.schema.SchemaService;
import dev.plinth.schema.plan.SchemaPlan;
import dev.plinth.schema.plan.SchemaPlanner;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.TestBus;
import dev.plinth.testkit.database.TestStore;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** A store with no service running on it, whose tables the schema service made from a snapshot. */
final class OpenStore implements AutoCloseable {
    static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));
    private static final int ALL = 1_000_000;

    final String url;
    final Store store;

    OpenStore(String url) {
        this(settings(url));
    }

    OpenStore(StoreSettings settings) {
        this.url = settings.url();
        this.store = Stores.open(VERTX, Clock.systemUTC(), settings);
    }

    static StoreSettings settings(String url) {
        return new StoreSettings(url, 4, Duration.ofSeconds(30), Duration.ofSeconds(60));
    }

    /** JSON is written with apostrophes for quotes, here and in the other methods. */
    static OpenStore with(String snapshot) {
        OpenStore open = new OpenStore(TestStore.current().newDatabase());
        Path folder = Scratch.file("snapshot.json", text(snapshot)).getParent();
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
        try {
            Settings settings = new Settings(Map.of("SCHEMA_DIR", folder.toString()));
            SchemaService.deploy(TestBus.on(vertx, Clock.systemUTC()), settings, open.store)
                    .await();
        } finally {
            vertx.close().await();
        }
        return open;
    }

    static String text(String json) {
        return json.replace('\'', '"');
    }

    Catalog catalog() {
        return store.schema().load(Catalog.EMPTY);
    }

    Table table(String name) {
        return catalog().find(Database.DEFAULT, name).orElseThrow();
    }

    List<Row> insert(String table, String records) {
        Table into = table(table);
        return store.records().transact(transaction -> insert(transaction, into, Json.read(text(records))));
    }

    /** @param records an array of objects that have the same keys */
    static List<Row> insert(Transaction transaction, Table table, JsonNode records) {
        List<Column> columns = table.columns().stream()
                .filter(column -> column.keptByClock() || records.get(0).has(column.name()))
                .toList();
        return transaction.insert(
                table,
                columns,
                records.valueStream()
                        .map(record -> columns.stream()
                                .map(column -> column.keptByClock()
                                        ? Instant.EPOCH
                                        : Values.toStore(column, column.name(), record.get(column.name())))
                                .toArray())
                        .toList());
    }

    List<JsonNode> rows(String name) {
        Table table = table(name);
        return store.records().readConsistently(reader -> rows(reader, table, Condition.TRUE));
    }

    static List<JsonNode> rows(Reader reader, Table table, Condition where) {
        return reader.select(Select.columns(table, table.columns(), where, ALL).byKey()).await().stream()
                .map(cells -> json(new Row(table, cells)))
                .toList();
    }

    /** Without the timestamps. */
    static JsonNode json(Row row) {
        ObjectNode json = Json.object();
        row.table().columns().stream()
                .filter(column -> !column.keptByClock())
                .forEach(column -> json.set(column.name(), Values.toJson(column, row.value(column))));
        return json;
    }

    /**
     * Plans and runs a change, as the schema service does, and then {@code last} before it commits.
     *
     * @param edit is given each table's stored definition by name, to alter or to remove
     */
    void change(Consumer<ObjectNode> edit, Runnable last) {
        store.schema().change(transaction -> {
            Catalog before = transaction.load(Catalog.EMPTY);
            ObjectNode tables = Json.object();
            before.definitions().forEach(table -> tables.set(table.name(), Json.tree(table)));
            edit.accept(tables);
            SchemaPlan plan = SchemaPlanner.plan(
                    before,
                    new Catalog(
                            before.version(),
                            before.nextId(),
                            before.databases(),
                            tables.valueStream()
                                    .map(table -> Json.read(Json.bytes(table), TableDefinition.class))
                                    .toList()));
            transaction.expect(plan.layouts());
            transaction.lock(plan.locked());
            plan.steps().forEach(planned -> transaction.apply(planned.step()));
            transaction.save(before, plan.after());
            transaction
                    .ledger("tests")
                    .put("version", Long.toString(plan.after().version()));
            last.run();
            return plan;
        });
    }

    /** A column in what {@link #change} gives to its edit. */
    static ObjectNode column(ObjectNode tables, String table, String name) {
        return (ObjectNode) tables.get(table)
                .get("columns")
                .valueStream()
                .filter(column -> column.get("name").asText().equals(name))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public void close() {
        store.close().await();
    }
}
