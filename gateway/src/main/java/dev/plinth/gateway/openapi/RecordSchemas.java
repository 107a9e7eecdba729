package dev.plinth.gateway.openapi;

import static java.util.Objects.requireNonNull;

import com.fasterxml.classmate.ResolvedType;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.victools.jsonschema.generator.CustomDefinition;
import com.github.victools.jsonschema.generator.CustomPropertyDefinition;
import com.github.victools.jsonschema.generator.FieldScope;
import com.github.victools.jsonschema.generator.Option;
import com.github.victools.jsonschema.generator.OptionPreset;
import com.github.victools.jsonschema.generator.SchemaBuilder;
import com.github.victools.jsonschema.generator.SchemaGenerationContext;
import com.github.victools.jsonschema.generator.SchemaGenerator;
import com.github.victools.jsonschema.generator.SchemaGeneratorConfigBuilder;
import com.github.victools.jsonschema.generator.SchemaVersion;
import dev.plinth.core.body.BodyKey;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Examples;
import dev.plinth.core.json.Api.Hidden;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.TextFormat;
import dev.plinth.core.json.Api.TextPattern;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.body.Shape;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JSON Schemas of the records that routes declare. Each record, enum and union is a component, by its name. */
final class RecordSchemas {
    private final Set<Class<?>> referenced = new LinkedHashSet<>();
    private final Set<Class<?>> changed = new LinkedHashSet<>();

    /** The records that it refers to are noted for {@link #definitions}. */
    ObjectNode of(Shape shape, @Nullable String table) {
        return switch (shape) {
            case Shape.OfType(Class<?> type) -> reference(type);
            case Shape.ChangesTo(Class<?> type) -> {
                referenced.add(type);
                changed.add(type);
                yield Components.reference("schemas", nameOfChanges(type));
            }
            case Shape.ListOf(Shape item) -> ColumnSchemas.arrayOf(of(item, table));
            case Shape.Either(Shape first, Shape second) -> anyOf(Stream.of(of(first, table), of(second, table)));
            case Shape.OfTable(String form) -> Components.reference("schemas", requireNonNull(table) + "." + form);
            case Shape.Enveloped list -> {
                ObjectNode schema = list.envelope() == null ? ColumnSchemas.type("object") : reference(list.envelope());
                schema.putObject("properties").set(list.key(), ColumnSchemas.arrayOf(of(list.item(), table)));
                yield schema;
            }
        };
    }

    /** By name: the types that {@link #of} has referred to, and those that they hold. */
    ObjectNode definitions() {
        SchemaBuilder builder = generator().buildMultipleSchemaDefinitions();
        referenced.forEach(builder::createSchemaReference);
        ObjectNode definitions = builder.collectDefinitions("components/schemas");
        for (Class<?> type : changed) {
            ObjectNode changes =
                    definitions.withObjectProperty(nameOf(type)).deepCopy().without("required");
            changes.path("properties").forEach(key -> ((ObjectNode) key).remove("default"));
            definitions.set(
                    nameOfChanges(type), changes.put("description", "Keys that are left out keep their values."));
        }
        return definitions;
    }

    private static String nameOfChanges(Class<?> type) {
        return nameOf(type).replaceFirst("Input$", "") + "Changes";
    }

    private ObjectNode reference(Class<?> type) {
        if (type == String.class || type == ObjectNode.class) {
            return ColumnSchemas.type(type == String.class ? "string" : "object");
        }
        referenced.add(type);
        return Components.reference("schemas", nameOf(type));
    }

    private static SchemaGenerator generator() {
        SchemaGeneratorConfigBuilder config = new SchemaGeneratorConfigBuilder(
                        SchemaVersion.DRAFT_2020_12, OptionPreset.PLAIN_JSON)
                .with(
                        Option.DEFINITIONS_FOR_ALL_OBJECTS,
                        Option.EXTRA_OPEN_API_FORMAT_VALUES,
                        Option.INLINE_NULLABLE_SCHEMAS,
                        Option.ENUM_KEYWORD_FOR_SINGLE_VALUES);
        Map<String, Class<?>> named = new HashMap<>();
        config.forTypesInGeneral()
                .withPropertySorter((_, _) -> 0)
                .withDefinitionNamingStrategy(
                        (key, _) -> uniqueName(key.getType().getErasedType(), named))
                .withCustomDefinitionProvider(RecordSchemas::ownDefinition)
                .withTypeAttributeOverride((schema, scope, context) ->
                        describeType(schema, scope.getType().getErasedType(), context));
        config.forFields()
                .withPropertyNameOverrideResolver(field -> keyOf(field).name())
                .withIgnoreCheck(field -> Stream.of(Hidden.class, OtherKeys.class, JsonUnwrapped.class)
                        .anyMatch(keyOf(field)::has))
                .withRequiredCheck(field -> !keyOf(field).optional())
                .withNullableCheck(field -> keyOf(field).has(OrNull.class) && !field.isFakeContainerItemScope())
                .withCustomDefinitionProvider(RecordSchemas::unionOrChoice)
                .withInstanceAttributeOverride((schema, field, _) -> {
                    if (!field.isFakeContainerItemScope()) {
                        describeKey(schema, keyOf(field));
                    }
                });
        return new SchemaGenerator(config.build());
    }

    /** Null for a type that the generator describes well by itself. */
    private static @Nullable CustomDefinition ownDefinition(ResolvedType resolved, SchemaGenerationContext context) {
        Class<?> type = resolved.getErasedType();
        if (JsonNode.class.isAssignableFrom(type)) {
            return new CustomDefinition(type == ObjectNode.class ? ColumnSchemas.type("object") : Json.object(), true);
        }
        if (type == byte[].class) {
            return new CustomDefinition(ColumnSchemas.type("string").put("format", "binary"), true);
        }
        if (resolved.isInstanceOf(Map.class)) {
            ResolvedType values = resolved.typeParametersFor(Map.class).getLast();
            return new CustomDefinition(
                    ColumnSchemas.type("object").set("additionalProperties", context.createDefinitionReference(values)),
                    true);
        }
        if (type.isEnum()) {
            return new CustomDefinition(ColumnSchemas.type("string").set("enum", Json.tree(type.getEnumConstants())));
        }
        AnyOf union = type.getAnnotation(AnyOf.class);
        if (union == null && !type.isSealed()) {
            return null;
        }
        Stream<ObjectNode> members = Stream.of(union == null ? type.getPermittedSubclasses() : union.value())
                .map(member -> schemaOf(member, context));
        return new CustomDefinition(anyOf(
                type.isAnnotationPresent(OrNull.class)
                        ? Stream.concat(members, Stream.of(ColumnSchemas.type("null")))
                        : members));
    }

    /** For a list, the generator asks again about its items. */
    private static @Nullable CustomPropertyDefinition unionOrChoice(FieldScope field, SchemaGenerationContext context) {
        if (field.isContainerType()) {
            return null;
        }
        BodyKey key = keyOf(field);
        return key.annotation(AnyOf.class)
                .map(union -> anyOf(Stream.of(union.value()).map(member -> schemaOf(member, context))))
                .or(() -> key.annotation(Choices.class)
                        .map(choices -> ColumnSchemas.type("string").set("enum", Json.tree(choices.value()))))
                .map(CustomPropertyDefinition::new)
                .orElse(null);
    }

    private static void describeType(ObjectNode schema, Class<?> type, SchemaGenerationContext context) {
        Optional.ofNullable(type.getAnnotation(Doc.class)).ifPresent(doc -> schema.put("description", doc.value()));
        Optional.ofNullable(type.getAnnotation(Examples.class))
                .ifPresent(examples -> schema.putArray("examples")
                        .addAll(Stream.of(examples.value()).map(Json::read).toList()));
        List<BodyKey> keys = type.isRecord() ? BodyKey.allOf(type) : List.of();
        if (type.isAnnotationPresent(OtherKeys.class) || keys.stream().anyMatch(key -> key.has(OtherKeys.class))) {
            schema.put("additionalProperties", true);
        }
        keys.stream()
                .filter(key -> key.has(JsonUnwrapped.class))
                .forEach(key -> schema.withArrayProperty("allOf")
                        .add(schemaOf(key.field().getType(), context)));
    }

    private static void describeKey(ObjectNode schema, BodyKey key) {
        key.annotation(Doc.class).ifPresent(doc -> schema.put("description", doc.value()));
        key.annotation(TextFormat.class).ifPresent(format -> schema.put("format", format.value()));
        key.annotation(TextPattern.class).ifPresent(pattern -> schema.put("pattern", pattern.value()));
        key.annotation(MaxItems.class)
                .ifPresent(most -> schema.put("minItems", 1).put("maxItems", most.value()));
        key.annotation(Range.class).ifPresent(range -> {
            putBound(schema, "minimum", range.min());
            putBound(schema, "maximum", range.max());
        });
        key.annotation(Examples.class)
                .ifPresent(examples -> schema.putArray("examples")
                        .addAll(Stream.of(examples.value()).map(key::literal).toList()));
        key.defaultValue().ifPresent(value -> schema.set("default", value));
    }

    private static void putBound(ObjectNode schema, String keyword, double bound) {
        if (Math.abs(bound) != Double.MAX_VALUE) {
            schema.put(
                    keyword, bound == Math.rint(bound) ? BigDecimal.valueOf((long) bound) : BigDecimal.valueOf(bound));
        }
    }

    private static ObjectNode schemaOf(Class<?> type, SchemaGenerationContext context) {
        return context.createDefinitionReference(context.getTypeContext().resolve(type));
    }

    /** The generator fills its references in later, so they must be placed as they are, not copied. */
    private static ObjectNode anyOf(Stream<ObjectNode> members) {
        List<ObjectNode> all = members.toList();
        return Json.object()
                .set(all.size() == 1 ? "allOf" : "anyOf", Json.array().addAll(all));
    }

    private static BodyKey keyOf(FieldScope field) {
        return BodyKey.of(field.getRawMember());
    }

    private static String uniqueName(Class<?> type, Map<String, Class<?>> named) {
        Class<?> other = named.putIfAbsent(nameOf(type), type);
        if (other != null && other != type) {
            throw new IllegalStateException(type + " and " + other + " have the same schema name. Give one a @Named.");
        }
        return nameOf(type);
    }

    private static String nameOf(Class<?> type) {
        Named named = type.getAnnotation(Named.class);
        return named == null ? type.getSimpleName() : named.value();
    }
}
