package dev.plinth.schema.document;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Column.Audience;
import dev.plinth.core.schema.Column.Origin;
import dev.plinth.core.schema.ColumnOptions;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.value.Values;
import java.time.Instant;
import java.util.Arrays;
import java.util.Set;

/** A column as schemas write it. */
public final class ColumnDocument {
    /** Marks the two columns that hold when a row was created and last updated. */
    public static final String TIMESTAMP = "timestampOf";

    private static final Set<String> KEYS = Set.of(
            "id",
            "name",
            "type",
            "description",
            "isPrimary",
            "isGenerated",
            "isNullable",
            "isUpdatable",
            "isPublished",
            "isEncrypted",
            "defaultValue",
            "options",
            "readRule",
            "writeRule",
            TIMESTAMP);

    private ColumnDocument() {}

    public static ObjectNode write(Column column) {
        ObjectNode json = Json.object()
                .put("id", column.id())
                .put("name", column.name())
                .put("type", column.type().apiName())
                .put("description", column.description())
                .put("isPrimary", column.primary())
                .put("isGenerated", column.origin() == Origin.GENERATED)
                .put("isNullable", column.nullable())
                .put("isUpdatable", column.updatable())
                .put("isPublished", column.audience() == Audience.EVERYONE)
                .put("isEncrypted", column.encrypted());
        json.set("defaultValue", column.defaultValue());
        json.set(
                "options",
                column.options().equals(ColumnOptions.NONE) ? null : OptionsDocument.write(column.options()));
        json.put("readRule", column.readRule()).put("writeRule", column.writeRule());
        return column.keptByClock()
                ? json.put(TIMESTAMP, column.origin() == Origin.CREATION_TIME ? "create" : "update")
                : json;
    }

    public static ObjectNode timestamp(String name, String event) {
        return Json.object()
                .put("name", name)
                .put("type", "datetime")
                .put("isNullable", false)
                .put("isUpdatable", false)
                .put(TIMESTAMP, event);
    }

    /** Reads a change to a column: the keys that it leaves out keep their values. */
    public static Column change(Column before, DocumentNode given) {
        ObjectNode old = write(before);
        DocumentNode merged = given.over(old);
        ColumnType type = type(merged.get("type"));
        boolean sameChoices =
                old.get("options").isArray() && merged.get("options").json().equals(old.get("options"));
        if (type != before.type() && (!given.has("options") || sameChoices)) {
            merged.object().set("options", OptionsDocument.carriedOver(old.get("options"), before.type(), type));
        }
        return read(before.id(), merged, false);
    }

    /** @param builtIn whether the document is Plinth's own, and so may say {@code isSecret} */
    public static Column read(long id, DocumentNode given, boolean builtIn) {
        boolean secret = builtIn && given.get("isSecret").flag(false);
        DocumentNode input =
                builtIn ? given.replacedBy(given.object().deepCopy().without("isSecret")) : given;
        input.warnOfKeysBeyond(KEYS);
        ColumnType type = type(input.get("type"));
        boolean primary = input.get("isPrimary").flag(false);
        Origin origin = origin(input, type);
        Audience audience = input.get("isPublished").flag(true) ? Audience.EVERYONE : Audience.ADMINS;
        Column column = new Column(
                id,
                input.get("name").text(),
                type,
                input.get("description").textOrNull(),
                primary,
                origin,
                input.get("isNullable").flag(true) && !primary && origin != Origin.GENERATED,
                input.get("isUpdatable").flag(true),
                secret ? Audience.SYSTEM : audience,
                input.get("isEncrypted").flag(false),
                input.get("defaultValue").isAbsent() || origin != Origin.GIVEN
                        ? null
                        : input.get("defaultValue").json(),
                OptionsDocument.read(input.get("options"), type),
                input.get("readRule").filterOrNull(),
                input.get("writeRule").filterOrNull());
        try {
            Values.defaultOf(column, Instant.EPOCH);
        } catch (PlinthException unfit) {
            throw input.get("defaultValue")
                    .mistake("does not fit its column: " + unfit.getMessage().replaceFirst("\\.$", ""));
        }
        return column;
    }

    private static ColumnType type(DocumentNode input) {
        return ColumnType.named(input.text())
                .orElseThrow(() -> input.expected("one of "
                        + Arrays.stream(ColumnType.values())
                                .map(ColumnType::apiName)
                                .collect(joining(", "))));
    }

    private static Origin origin(DocumentNode input, ColumnType type) {
        DocumentNode event = input.get(TIMESTAMP);
        if (!event.isAbsent()) {
            if (type.kind() != ValueKind.INSTANT) {
                throw input.get("type").expected("datetime or timestamp, since Plinth keeps a time in this column");
            }
            return switch (event.text()) {
                case "create" -> Origin.CREATION_TIME;
                case "update" -> Origin.UPDATE_TIME;
                default -> throw event.expected("create or update");
            };
        }
        if (!input.get("isGenerated").flag(false)) {
            return Origin.GIVEN;
        }
        if (!type.handler().canBeGenerated()) {
            throw input.get("isGenerated").mistake("only int, bigint, uuid, varchar and text can be generated");
        }
        return Origin.GENERATED;
    }
}
