package dev.plinth.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.value.Values;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.store.read.Select;
import dev.plinth.store.write.Outbox;
import dev.plinth.store.write.Row;
import dev.plinth.store.write.Transaction;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A server's database, reached behind its back through the store, so that a test reads the same on every kind. */
public final class StoredData implements AutoCloseable {
    private static final Vertx VERTX =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setUseDaemonThread(true));
    private static final int ALL = 1_000_000;

    private final Store store;
    private Catalog catalog = Catalog.EMPTY;

    public StoredData(String url) {
        this.store = Stores.open(
                VERTX, Clock.systemUTC(), new StoreSettings(url, 1, Duration.ofSeconds(30), Duration.ofSeconds(30)));
    }

    public synchronized Catalog catalog() {
        catalog = store.schema().load(catalog);
        return catalog;
    }

    /** The rows of a system table, or of one in the default database. */
    public List<ObjectNode> rows(String table) {
        return rows(Database.DEFAULT, table);
    }

    /** With every column, and encrypted values as they are kept. */
    public List<ObjectNode> rows(String database, String name) {
        Table table = table(database, name);
        return store
                .records()
                .readConsistently(reader -> reader.select(Select.columns(table, table.columns(), Condition.TRUE, ALL)
                                .byKey())
                        .await())
                .stream()
                .map(cells -> json(new Row(table, cells)))
                .toList();
    }

    public void change(String table, Consumer<ObjectNode> change) {
        change(Database.DEFAULT, table, change);
    }

    /** Writes each row that the change alters, with no rule, check or event. */
    public void change(String database, String name, Consumer<ObjectNode> change) {
        Table table = table(database, name);
        store.records().transact(transaction -> {
            for (Row row : transaction.lock(table, Condition.TRUE, Transaction.Intent.UPDATE, ALL)) {
                ObjectNode before = json(row);
                ObjectNode after = before.deepCopy();
                change.accept(after);
                List<Column> changed = table.columns().stream()
                        .filter(column -> !after.get(column.name()).equals(before.get(column.name())))
                        .toList();
                if (!changed.isEmpty()) {
                    Stream<Object> values = changed.stream()
                            .map(column -> after.get(column.name()).isNull()
                                    ? null
                                    : Values.toCompare(column.storedKind(), column.name(), after.get(column.name())));
                    transaction.update(
                            table,
                            changed,
                            List.<Object[]>of(
                                    Stream.concat(row.key().stream(), values).toArray()));
                }
            }
            return table;
        });
    }

    /** With no event. */
    public void delete(String name, Object key) {
        Table table = table(Database.DEFAULT, name);
        store.records().transact(transaction -> {
            transaction.delete(table, RecordKeys.matching(table, List.of(key)));
            return table;
        });
    }

    /** A table's events as they are kept, oldest first, once the server has numbered all that have committed. */
    public List<JsonNode> events(String database, String name) {
        long id = table(database, name).id();
        Outbox outbox = store.records().outbox();
        Eventually.holds(
                "the events are numbered", () -> outbox.settledHead(id).await().isPresent());
        List<JsonNode> events = new ArrayList<>();
        for (List<Outbox.Batch> next = outbox.read(id, 0, ALL);
                !next.isEmpty();
                next = outbox.read(id, next.getLast().last(), ALL)) {
            next.forEach(batch ->
                    new String(batch.lines(), UTF_8).lines().map(Json::read).forEach(events::add));
        }
        return events;
    }

    public String installation() {
        return store.records().outbox().installation();
    }

    @Override
    public void close() {
        store.close().await();
    }

    private Table table(String database, String name) {
        return catalog().find(database, name).orElseThrow();
    }

    private static ObjectNode json(Row row) {
        ObjectNode json = Json.object();
        for (Column column : row.table().columns()) {
            json.set(
                    column.name(),
                    row.value(column) instanceof String text
                            ? TextNode.valueOf(text)
                            : Values.toJson(column, row.value(column)));
        }
        return json;
    }
}
