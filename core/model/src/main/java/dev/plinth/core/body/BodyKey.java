package dev.plinth.core.body;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Json;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One component of a request or reply record, as a key of a JSON object. The binder and the schemas both read records
 * through this, so they agree on which keys there are and which are required.
 *
 * @param optional whether the key may be left out
 */
public record BodyKey(Field field, String name, boolean optional) {
    private static final ClassValue<List<BodyKey>> OF_RECORD = new ClassValue<>() {
        @Override
        protected List<BodyKey> computeValue(Class<?> type) {
            return Stream.of(type.getRecordComponents()).map(BodyKey::of).toList();
        }
    };

    /** One for each component, in order. */
    public static List<BodyKey> allOf(Class<?> record) {
        return OF_RECORD.get(record);
    }

    /** @param field of a record */
    public static BodyKey of(Field field) {
        JsonProperty renamed = field.getAnnotation(JsonProperty.class);
        return new BodyKey(
                field,
                renamed == null ? field.getName() : renamed.value(),
                field.getAnnotatedType().isAnnotationPresent(Nullable.class)
                        || field.isAnnotationPresent(Default.class)
                        || isLeftOutWhenEmpty(field));
    }

    public <A extends Annotation> Optional<A> annotation(Class<A> type) {
        return Optional.ofNullable(field.getAnnotation(type));
    }

    public boolean has(Class<? extends Annotation> type) {
        return field.isAnnotationPresent(type);
    }

    public Optional<JsonNode> defaultValue() {
        return annotation(Default.class).map(given -> literal(given.value()));
    }

    /** A value of this key, as an annotation writes it. */
    public JsonNode literal(String text) {
        return field.getType() == String.class || field.getType().isEnum() ? TextNode.valueOf(text) : Json.read(text);
    }

    /** The name, then its aliases. */
    List<String> names() {
        return Stream.concat(
                        Stream.of(name),
                        annotation(JsonAlias.class).stream().flatMap(alias -> Stream.of(alias.value())))
                .toList();
    }

    private static BodyKey of(RecordComponent component) {
        try {
            return of(component.getDeclaringRecord().getDeclaredField(component.getName()));
        } catch (NoSuchFieldException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    private static boolean isLeftOutWhenEmpty(Field field) {
        JsonInclude include = field.getAnnotation(JsonInclude.class);
        return include != null && include.value() == JsonInclude.Include.NON_EMPTY;
    }
}
