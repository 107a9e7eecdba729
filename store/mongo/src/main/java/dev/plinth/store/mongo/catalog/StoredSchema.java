package dev.plinth.store.mongo.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.schema.TableName;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The catalog and the shapes of one epoch. Immutable. */
public final class StoredSchema {
    static final StoredSchema EMPTY = new StoredSchema(0, Catalog.EMPTY, Map.of());

    private final long epoch;
    private final Catalog catalog;
    private final Map<Long, CollectionShape> shapes;
    private final Map<TableName, CollectionShape> byName = new HashMap<>();
    private final Map<Long, List<Referrer>> referrers = new HashMap<>();

    /** A foreign key, with the table that has it. */
    public record Referrer(CollectionShape shape, CollectionShape.Reference reference) {}

    /** What a catalog holds beside its definitions. */
    record Head(long version, long nextId, List<Database> databases) {}

    private StoredSchema(long epoch, Catalog catalog, Map<Long, CollectionShape> shapes) {
        this.epoch = epoch;
        this.catalog = catalog;
        this.shapes = shapes;
        for (CollectionShape shape : shapes.values()) {
            byName.put(shape.name(), shape);
            shape.references()
                    .forEach(reference -> referrers
                            .computeIfAbsent(reference.target(), _ -> new ArrayList<>())
                            .add(new Referrer(shape, reference)));
        }
    }

    /** The entries that turn one catalog into the next. */
    public static List<CatalogEntries.Entry> entries(Catalog before, Catalog after) {
        List<CatalogEntries.Entry> entries = new ArrayList<>();
        entries.add(CatalogEntries.Entry.of(
                CatalogEntries.CATALOG, 0, new Head(after.version(), after.nextId(), after.databases())));
        after.definitions().stream()
                .filter(table -> table.revision() == after.version())
                .forEach(table -> entries.add(CatalogEntries.Entry.of(CatalogEntries.DEFINITIONS, table.id(), table)));
        before.definitions().stream()
                .filter(table -> after.definition(table.id()).isEmpty())
                .forEach(table -> entries.add(CatalogEntries.Entry.of(CatalogEntries.DEFINITIONS, table.id(), null)));
        return entries;
    }

    public long epoch() {
        return epoch;
    }

    public Catalog catalog() {
        return catalog;
    }

    public Collection<CollectionShape> shapes() {
        return shapes.values();
    }

    public Optional<CollectionShape> shape(TableName name) {
        return Optional.ofNullable(byName.get(name));
    }

    public CollectionShape shape(long id) {
        return requireNonNull(shapes.get(id));
    }

    public List<Referrer> referrers(long id) {
        return referrers.getOrDefault(id, List.of());
    }

    /** Whether the table is here at the revision that a request knows. A junction goes by its columns. */
    public boolean agreesWith(Table table) {
        return catalog.definition(table.id())
                        .map(stored -> stored.revision() == table.definition().revision())
                        .orElse(true)
                && shape(table.tableName())
                        .filter(shape -> shape.id() == table.id()
                                && table.columns().stream().allMatch(shape::holds))
                        .isPresent();
    }

    /** Parses only what has changed. */
    StoredSchema advanced(long newEpoch, List<CatalogEntries.Entry> entries) {
        Map<Long, CollectionShape> newShapes = new HashMap<>(shapes);
        Map<Long, TableDefinition> definitions = new TreeMap<>();
        catalog.definitions().forEach(table -> definitions.put(table.id(), table));
        Head head = null;
        for (CatalogEntries.Entry entry : entries) {
            long id = Long.parseLong(entry.key());
            switch (entry.section()) {
                case CatalogEntries.SHAPES -> newShapes.compute(id, (_, _) -> parse(entry, CollectionShape.class));
                case CatalogEntries.DEFINITIONS ->
                    definitions.compute(id, (_, _) -> parse(entry, TableDefinition.class));
                default -> head = parse(entry, Head.class);
            }
        }
        return new StoredSchema(
                newEpoch,
                head == null
                        ? catalog
                        : new Catalog(
                                head.version(), head.nextId(), head.databases(), List.copyOf(definitions.values())),
                newShapes);
    }

    private static <T> @Nullable T parse(CatalogEntries.Entry entry, Class<T> type) {
        return entry.text() == null ? null : Json.read(entry.text().getBytes(UTF_8), type);
    }
}
