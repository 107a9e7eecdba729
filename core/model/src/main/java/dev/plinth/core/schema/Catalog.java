package dev.plinth.core.schema;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One immutable version of every database's schema. Tables are resolved on first use, so a new version costs little
 * however many there are. Resolving assumes what the schema service checks before it saves a change: each relation's
 * target exists and has a key of one column.
 */
public final class Catalog {
    public static final Catalog EMPTY = new Catalog(0, 1, List.of(), List.of());

    @JsonProperty
    private final long version;

    @JsonProperty
    private final long nextId;

    @JsonProperty
    private final List<Database> databases;

    @JsonProperty
    private final List<TableDefinition> definitions;

    private final Map<Long, TableDefinition> definitionsById;
    private final Map<TableName, Long> idsByName;
    private final Map<Long, OwnedRelation> junctions = new HashMap<>();
    private final Map<Long, List<OwnedRelation>> incoming = new HashMap<>();
    private final Map<Long, Table> resolved = new ConcurrentHashMap<>();

    /** A relation with the table that defines it. */
    public record OwnedRelation(TableDefinition owner, Relation relation) {}

    /** @param nextId the first id that no database, table, column, relation or index has had */
    @JsonCreator
    public Catalog(
            @JsonProperty("version") long version,
            @JsonProperty("nextId") long nextId,
            @JsonProperty("databases") List<Database> databases,
            @JsonProperty("definitions") List<TableDefinition> definitions) {
        this.version = version;
        this.nextId = nextId;
        this.databases = List.copyOf(databases);
        this.definitions = List.copyOf(definitions);
        this.definitionsById = HashMap.newHashMap(definitions.size());
        this.idsByName = HashMap.newHashMap(definitions.size());
        definitions.forEach(this::register);
    }

    public long version() {
        return version;
    }

    public long nextId() {
        return nextId;
    }

    public List<Database> databases() {
        return databases;
    }

    public Optional<Database> database(String name) {
        return databases.stream()
                .filter(database -> database.name().equals(name))
                .findFirst();
    }

    public Database requireDatabase(String name) {
        return database(name)
                .orElseThrow(() -> ErrorCode.DATABASE_NOT_FOUND.because("There is no database "
                        + Json.excerpt(TextNode.valueOf(name)) + ". Check the x-dbname header."));
    }

    /** Every stored definition; junction tables have none. */
    public List<TableDefinition> definitions() {
        return definitions;
    }

    public Optional<TableDefinition> definition(long id) {
        return Optional.ofNullable(definitionsById.get(id));
    }

    /** The relations that point at a table. */
    public List<OwnedRelation> incoming(long tableId) {
        return Collections.unmodifiableList(incoming.getOrDefault(tableId, List.of()));
    }

    /** A table or junction of the database, or else a system table. */
    public Optional<Table> find(String database, String name) {
        Long id = idsByName.get(new TableName(database, name));
        return Optional.ofNullable(id != null ? id : idsByName.get(new TableName(Database.SYSTEM, name)))
                .map(this::table);
    }

    /** As {@link #find}, but only a table that admins may see the definition of. */
    public Optional<TableDefinition> findDefinition(String database, String name) {
        return find(database, name)
                .map(Table::definition)
                .filter(table ->
                        table.kind() != TableDefinition.Kind.JUNCTION && table.kind() != TableDefinition.Kind.INTERNAL);
    }

    /** The table with this id, or the junction of the relation with this id. */
    public Table table(long id) {
        return resolved.computeIfAbsent(id, _ -> {
            OwnedRelation junction = junctions.get(id);
            TableResolver resolver = new TableResolver(this);
            return junction != null
                    ? resolver.junction(junction)
                    : resolver.table(definition(id).orElseThrow());
        });
    }

    /** As {@link #table}, for an id that was learned under an earlier catalog. */
    public Optional<Table> findTable(long id) {
        return definitionsById.containsKey(id) || junctions.containsKey(id) ? Optional.of(table(id)) : Optional.empty();
    }

    public Table requireTable(long id) {
        return findTable(id).orElseThrow(() -> ErrorCode.TABLE_NOT_FOUND.because("The table has been dropped."));
    }

    public Table target(Link link) {
        return table(link.targetId());
    }

    private void register(TableDefinition definition) {
        definitionsById.put(definition.id(), definition);
        idsByName.put(definition.tableName(), definition.id());
        for (Relation relation : definition.relations()) {
            OwnedRelation owned = new OwnedRelation(definition, relation);
            incoming.computeIfAbsent(relation.targetId(), _ -> new ArrayList<>())
                    .add(owned);
            if (relation.storage() instanceof Relation.Junction junction) {
                junctions.put(relation.id(), owned);
                idsByName.put(new TableName(definition.database(), junction.table()), relation.id());
            }
        }
    }
}
