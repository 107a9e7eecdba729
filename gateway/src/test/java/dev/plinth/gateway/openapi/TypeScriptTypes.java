package dev.plinth.gateway.openapi;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Writes the named schemas of an OpenAPI document as TypeScript types. It knows the keywords that {@link RecordSchemas} writes. */
final class TypeScriptTypes {
    private static final String HEAD = """
            // Generated from the declarations of the gateway's routes. Do not edit. To write it again:
            // mvn -pl gateway -am test -Dtest=SdkTypesTest -Dplinth.regenerate

            import type { FilterInput } from "./filter.js";
            import type * as shapes from "./records/shapes.js";
            """;

    /** Where the SDK's type is not the one on the wire, because the SDK converts the value or leaves it open. */
    private static final Map<String, String> REPLACED = Map.of(
            "Vector", "readonly number[] | Float32Array | Float64Array",
            "Filter", "FilterInput",
            "Names", "shapes.Names",
            "RecordId", "shapes.RecordId",
            "Rule", "string | null",
            "Language", "string");

    private final JsonNode schemas;
    private final Set<String> inReplies = new HashSet<>();

    TypeScriptTypes(JsonNode document) {
        this.schemas = document.at("/components/schemas");
        document.findValues("responses").forEach(this::noteReplies);
    }

    String write() {
        StringBuilder file = new StringBuilder(HEAD);
        schemas.propertyStream().sorted(Map.Entry.comparingByKey()).forEach(named -> {
            String name = named.getKey();
            String type = REPLACED.getOrDefault(name, type(named.getValue(), "", !inReplies.contains(name)));
            file.append('\n')
                    .append(comment(named.getValue(), ""))
                    .append("export type %s = %s;\n".formatted(name, type));
        });
        return file.toString();
    }

    private void noteReplies(JsonNode node) {
        node.findValuesAsText("$ref").stream()
                .map(TypeScriptTypes::nameOf)
                .filter(inReplies::add)
                .forEach(name -> noteReplies(schemas.path(name)));
    }

    /** @param onlySent whether an optional key may also be {@code undefined}, which the SDK leaves out of a request */
    private String type(JsonNode schema, String indent, boolean onlySent) {
        List<String> parts = new ArrayList<>();
        if (schema.has("$ref")) {
            parts.add(nameOf(schema.get("$ref").asText()));
        }
        schema.path("allOf").forEach(part -> parts.add(type(part, indent, onlySent)));
        if (schema.has("anyOf")) {
            parts.add(union(schema.get("anyOf").valueStream().map(member -> type(member, indent, onlySent))));
        }
        if (schema.has("enum")) {
            parts.add(union(schema.get("enum").valueStream().map(JsonNode::toString)));
        } else if (schema.has("type") && (parts.isEmpty() || schema.has("properties"))) {
            JsonNode types = schema.get("type");
            parts.add(union((types.isArray() ? types.valueStream() : Stream.of(types))
                    .map(type -> plain(type.asText(), schema, indent, onlySent))));
        }
        return switch (parts.size()) {
            case 0 -> "unknown";
            case 1 -> parts.getFirst();
            default -> parts.stream().map(TypeScriptTypes::operand).collect(joining(" & "));
        };
    }

    private String plain(String type, JsonNode schema, String indent, boolean onlySent) {
        return switch (type) {
            case "integer" -> "number";
            case "string" -> schema.path("format").asText().equals("binary") ? "Blob" : "string";
            case "array" -> operand(type(schema.path("items"), indent, onlySent)) + "[]";
            case "object" -> object(schema, indent, onlySent);
            default -> type;
        };
    }

    private String object(JsonNode schema, String indent, boolean onlySent) {
        if (!schema.has("properties")) {
            return "Record<string, " + type(schema.path("additionalProperties"), indent, onlySent) + ">";
        }
        List<String> required =
                schema.path("required").valueStream().map(JsonNode::asText).toList();
        String inner = indent + "  ";
        StringBuilder members = new StringBuilder("{\n");
        schema.get("properties").forEachEntry((key, value) -> {
            String type = type(value, inner, onlySent);
            boolean optional = !required.contains(key);
            members.append(comment(value, inner))
                    .append("%s%s%s: %s%s;\n"
                            .formatted(
                                    inner,
                                    key,
                                    optional ? "?" : "",
                                    type,
                                    optional && onlySent && !type.equals("unknown") ? " | undefined" : ""));
        });
        if (schema.path("additionalProperties").asBoolean()) {
            members.append(inner).append("[key: string]: unknown;\n");
        }
        return members.append(indent).append('}').toString();
    }

    private static String union(Stream<String> members) {
        return members.distinct().collect(joining(" | "));
    }

    /** In parentheses if it has an operator outside any braces. */
    private static String operand(String type) {
        return type.replaceAll("(?s)\\{.*}", "").matches(".*[|&].*") ? "(" + type + ")" : type;
    }

    private static String comment(JsonNode schema, String indent) {
        return schema.has("description")
                ? indent + "/** " + schema.get("description").asText() + " */\n"
                : "";
    }

    private static String nameOf(String reference) {
        return reference.substring(reference.lastIndexOf('/') + 1);
    }
}
