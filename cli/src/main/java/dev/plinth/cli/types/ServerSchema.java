package dev.plinth.cli.types;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.core.schema.Database;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The table definitions of one database as the API gives them, and of others as far as relations lead there. */
public final class ServerSchema {
    private final String database;
    private final Function<String, JsonNode> fetch;
    private final Map<String, List<JsonNode>> byDatabase = new HashMap<>();

    /** A relation as one table sees it. */
    record Side(String name, JsonNode target, boolean toMany, boolean owning, boolean nullable, String foreignKey) {}

    /** @param fetch gives the array of a database's tables */
    public ServerSchema(String database, Function<String, JsonNode> fetch) {
        this.database = database;
        this.fetch = fetch;
    }

    /** By name, so that the same schema gives the same file on every server. */
    public List<JsonNode> all() {
        return of(database);
    }

    List<Side> sides(JsonNode table) {
        Map<String, Side> sides = new LinkedHashMap<>();
        for (JsonNode relation : table.path("relations")) {
            String name = relation.path("propertyName").asText();
            sides.put(
                    name,
                    new Side(
                            name,
                            target(table, relation),
                            relation.path("type").asText().endsWith("-to-many"),
                            !relation.has("mappedBy"),
                            relation.path("isNullable").asBoolean(true),
                            relation.path("foreignKeyColumn").asText()));
        }
        all().forEach(owner -> inverses(owner, table).forEach(side -> sides.putIfAbsent(side.name(), side)));
        return List.copyOf(sides.values());
    }

    /** An inverse side need not be listed by the table that has it. */
    private Stream<Side> inverses(JsonNode owner, JsonNode table) {
        return owner.path("relations")
                .valueStream()
                .filter(relation -> relation.hasNonNull("inversePropertyName")
                        && relation.path("targetTable").equals(table.path("name"))
                        && target(owner, relation).path("id").equals(table.path("id")))
                .map(relation -> new Side(
                        relation.path("inversePropertyName").asText(),
                        owner,
                        relation.path("type").asText().startsWith("many-to-"),
                        false,
                        true,
                        ""));
    }

    private JsonNode target(JsonNode table, JsonNode relation) {
        String home = table.path("isSystem").asBoolean() ? Database.DEFAULT : database;
        JsonNode name = relation.path("targetTable");
        return of(relation.path("targetDatabase").asText(home)).stream()
                .filter(candidate -> candidate.path("name").equals(name))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private List<JsonNode> of(String name) {
        return byDatabase.computeIfAbsent(
                name,
                _ -> fetch.apply(name)
                        .valueStream()
                        .sorted(Comparator.comparing(table -> table.path("name").asText()))
                        .toList());
    }
}
