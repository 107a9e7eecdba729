package dev.plinth.cli.types;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.plinth.cli.types.ServerSchema.Side;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.ValueKind;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The types of a database's records as they are read, created and updated, in the shape that plinth-sdk takes. */
public final class TypeScriptFile {
    private static final String HEADER = """
            // Written by `plinth types`. Run it again when the schema changes.
            import type { ExactNumber } from "plinth-sdk";

            """;

    private final ServerSchema definitions;
    private final BigNumberMode values;

    /** What the names of a table's types begin with, by its id. */
    private final Map<Long, String> stems = new HashMap<>();

    public TypeScriptFile(ServerSchema definitions, BigNumberMode values) {
        this.definitions = definitions;
        this.values = values;
        for (JsonNode table : definitions.all()) {
            String stem = pascalCase(table.path("name").asText());
            String free = stem;
            for (int number = 2; stems.containsValue(free); number++) {
                free = stem + number;
            }
            stems.put(table.path("id").asLong(), free);
        }
    }

    public String source() {
        StringBuilder source = new StringBuilder(HEADER);
        TypeScriptMembers tables = new TypeScriptMembers();
        for (JsonNode table : definitions.all()) {
            String stem = requireNonNull(stems.get(table.path("id").asLong()));
            List<Side> sides = definitions.sides(table);
            source.append(TypeScriptMembers.comment(table.path("description").asText("")))
                    .append(declaration(stem + "Record", record(table, sides)))
                    .append(declaration(stem + "Create", input(table, sides, true)))
                    .append(declaration(stem + "Update", input(table, sides, false)));
            tables.add(
                    table.path("name").asText(),
                    false,
                    "{ record: %1$sRecord; create: %1$sCreate; update: %1$sUpdate }".formatted(stem));
        }
        return source.append(declaration("Tables", tables)).toString().stripTrailing() + "\n";
    }

    /** A field is optional when a rule may hide it, or it shows only when it is named. */
    private TypeScriptMembers record(JsonNode table, List<Side> sides) {
        boolean narrowed = table.hasNonNull("fieldRules");
        TypeScriptMembers members = new TypeScriptMembers();
        for (JsonNode column : columns(table, sides)) {
            boolean hidden = !column.path("isPublished").asBoolean() || column.hasNonNull("readRule");
            boolean optional = !isKey(column) && (narrowed || hidden || BigNumberMode.kind(column) == ValueKind.VECTOR);
            members.add(name(column), optional, orNull(values.read(column), column), description(column));
        }
        TypeScriptMembers expand = new TypeScriptMembers();
        for (Side side : sides) {
            if (side.owning()) {
                members.add(side.name(), narrowed, oneOrMany(values.read(key(side)), side, side.nullable()));
            }
            expand.add(
                    side.name(), true, oneOrMany(typeOf(side, "Record").orElse("Record<string, unknown>"), side, true));
        }
        return expand.isEmpty() ? members : members.add("expand", true, expand.toString());
    }

    private TypeScriptMembers input(JsonNode table, List<Side> sides, boolean creating) {
        TypeScriptMembers members = new TypeScriptMembers();
        List<JsonNode> columns = columns(table, sides).stream()
                .filter(column -> !column.has("timestampOf"))
                .filter(column -> creating || (column.path("isUpdatable").asBoolean() && !isKey(column)))
                .toList();
        for (JsonNode column : columns) {
            boolean required = creating && isNeeded(column) && !isForeignKey(column, sides);
            members.add(name(column), !required, orNull(values.written(column), column), description(column));
        }
        for (Side side : sides) {
            String linked = values.written(key(side)) + " | "
                    + typeOf(side, "Create").map("Partial<%s>"::formatted).orElse("object");
            members.add(side.name(), !creating || !isNeeded(table, side), oneOrMany(linked, side, side.nullable()));
        }
        if (table.path("name").asText().equals(SystemTables.USERS)) {
            members.add(SystemTables.PASSWORD, true, "string");
        }
        columns.stream()
                .filter(column -> !creating && BigNumberMode.kind(column).isNumeric())
                .forEach(column -> members.add(name(column) + "+", true, values.written(column)));
        return members;
    }

    /** Empty for a table of another database. */
    private Optional<String> typeOf(Side side, String form) {
        return Optional.ofNullable(stems.get(side.target().path("id").asLong(-1)))
                .map(stem -> stem + form);
    }

    /** A foreign key column goes by the name of its relation, unless it is part of the key. */
    private static List<JsonNode> columns(JsonNode table, List<Side> sides) {
        return table.path("columns")
                .valueStream()
                .filter(column -> isKey(column) || !isForeignKey(column, sides))
                .toList();
    }

    private static boolean isForeignKey(JsonNode column, List<Side> sides) {
        return sides.stream().anyMatch(side -> side.foreignKey().equals(name(column)));
    }

    private static boolean isNeeded(JsonNode column) {
        return !column.path("isNullable").asBoolean()
                && !column.path("isGenerated").asBoolean()
                && !column.hasNonNull("defaultValue");
    }

    /** Not when its column is declared, and has a default or can be given under its own name as part of the key. */
    private static boolean isNeeded(JsonNode table, Side side) {
        return !side.nullable()
                && table.path("columns")
                        .valueStream()
                        .filter(column -> name(column).equals(side.foreignKey()))
                        .allMatch(column -> isNeeded(column) && !isKey(column));
    }

    private static JsonNode key(Side side) {
        return side.target()
                .path("columns")
                .valueStream()
                .filter(TypeScriptFile::isKey)
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private static boolean isKey(JsonNode column) {
        return column.path("isPrimary").asBoolean();
    }

    private static String name(JsonNode column) {
        return column.path("name").asText();
    }

    private static String description(JsonNode column) {
        return column.path("description").asText("");
    }

    private static String orNull(String type, JsonNode column) {
        return column.path("isNullable").asBoolean() && !type.equals("unknown") ? type + " | null" : type;
    }

    private static String oneOrMany(String type, Side side, boolean nullable) {
        if (side.toMany()) {
            return (type.contains(" ") ? "(" + type + ")" : type) + "[]";
        }
        return nullable ? type + " | null" : type;
    }

    private static String declaration(String name, TypeScriptMembers members) {
        return "export interface " + name + " " + members + "\n\n";
    }

    private static String pascalCase(String name) {
        String joined = Pattern.compile("[\\p{L}\\p{Nd}][\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}]*")
                .matcher(name)
                .results()
                .map(word ->
                        Character.toString(Character.toUpperCase(word.group().codePointAt(0)))
                                + word.group().substring(word.group().offsetByCodePoints(0, 1)))
                .collect(joining());
        return joined.isEmpty() || Character.isDigit(joined.codePointAt(0)) ? "Table" + joined : joined;
    }
}
