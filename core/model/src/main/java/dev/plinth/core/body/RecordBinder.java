package dev.plinth.core.body;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.GivenId;
import dev.plinth.core.body.BodyValues.NameList;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Api.Choices;
import dev.plinth.core.json.Api.Expected;
import dev.plinth.core.json.Api.MaxItems;
import dev.plinth.core.json.Api.NullRefused;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.PathSegment;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.Api.StoredText;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.value.RecordId;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@link Form} into a record, by its components and their {@link Api} annotations. A key that the record does
 * not declare is refused, since a misspelt one would otherwise be ignored. Jackson's own binding cannot be used: it
 * knows no bounds, and its failures do not tell enough to give the released refusals.
 */
public final class RecordBinder {
    private static final ClassValue<Binding> BINDINGS = new ClassValue<>() {
        @Override
        protected Binding computeValue(Class<?> type) {
            return Binding.of(type);
        }
    };

    /**
     * What reflection tells of one record.
     *
     * @param names every key, with those of unwrapped components
     * @param open whether other keys are allowed
     */
    private record Binding(Constructor<?> constructor, List<String> names, boolean open) {
        static Binding of(Class<?> type) {
            List<BodyKey> keys = BodyKey.allOf(type);
            List<String> names = keys.stream()
                    .filter(key -> !key.has(OtherKeys.class))
                    .flatMap(key ->
                            (key.has(JsonUnwrapped.class) ? keysOf(key.field().getType()) : key.names()).stream())
                    .toList();
            try {
                Constructor<?> canonical = type.getDeclaredConstructor(
                        keys.stream().map(key -> key.field().getType()).toArray(Class<?>[]::new));
                canonical.setAccessible(true);
                return new Binding(
                        canonical,
                        names,
                        type.isAnnotationPresent(OtherKeys.class)
                                || keys.stream().anyMatch(key -> key.has(OtherKeys.class)));
            } catch (NoSuchMethodException impossible) {
                throw new IllegalStateException(impossible);
            }
        }
    }

    private RecordBinder() {}

    /** Unknown keys are checked first, and then the components in order. A refusal by the constructor comes out as it is. */
    public static <T> T bind(Form form, Class<T> record) {
        Binding binding = BINDINGS.get(record);
        return record.cast(construct(binding.open() ? form : form.allowing(binding.names()), record));
    }

    /** Every key that the record takes. */
    public static List<String> keysOf(Class<?> record) {
        return BINDINGS.get(record).names();
    }

    public static boolean hasRequiredKey(Class<?> record) {
        return BodyKey.allOf(record).stream()
                .anyMatch(key -> key.has(JsonUnwrapped.class)
                        ? hasRequiredKey(key.field().getType())
                        : !key.optional() && !key.has(OtherKeys.class));
    }

    private static Object construct(Form form, Class<?> record) {
        Binding binding = BINDINGS.get(record);
        List<BodyKey> keys = BodyKey.allOf(record);
        Object[] values = new Object[keys.size()];
        for (int index = 0; index < values.length; index++) {
            values[index] = component(form, keys.get(index), binding);
        }
        try {
            return binding.constructor().newInstance(values);
        } catch (ReflectiveOperationException failure) {
            throw failure.getCause() instanceof PlinthException refusal ? refusal : new IllegalStateException(failure);
        }
    }

    private static @Nullable Object component(Form form, BodyKey key, Binding owner) {
        if (key.has(JsonUnwrapped.class)) {
            return construct(form, key.field().getType());
        }
        if (key.has(OtherKeys.class)) {
            return form.json().deepCopy().without(owner.names());
        }
        for (String name : key.names()) {
            if ((isStoredText(key) ? form.optionalText(name) : form.value(name)).isPresent()) {
                return value(form, name, key);
            }
        }
        if (!key.optional() || (key.has(NullRefused.class) && form.json().has(key.name()))) {
            throw form.missing(
                    key.name(),
                    key.annotation(MaxItems.class)
                            .map(most -> "an array of 1 to " + most.value() + " items")
                            .orElseGet(() -> expected(key, "given")));
        }
        return key.defaultValue()
                .map(fallback -> value(new Form(Json.object().set(key.name(), fallback)), key.name(), key))
                .orElse(null);
    }

    private static boolean isStoredText(BodyKey key) {
        return key.field().getType() == String.class
                && key.field().getDeclaringClass().isAnnotationPresent(StoredText.class);
    }

    /** The form has a value under this name. */
    private static Object value(Form form, String name, BodyKey key) {
        Class<?> type = key.field().getType();
        JsonNode given = form.json().path(name);
        double lowest = key.annotation(Range.class).map(Range::min).orElse(-Double.MAX_VALUE);
        double highest = key.annotation(Range.class).map(Range::max).orElse(Double.MAX_VALUE);
        Predicate<JsonNode> inRange =
                value -> value.isNumber() && value.doubleValue() >= lowest && value.doubleValue() <= highest;
        if (type == String.class || type.isEnum()) {
            return text(form, name, key);
        } else if (type == boolean.class || type == Boolean.class) {
            return form.flag(name, false);
        } else if (type == int.class || type == Integer.class) {
            return form.integer(name, 0, (int) lowest, (int) highest);
        } else if (type == long.class || type == Long.class) {
            form.checked(
                    name,
                    inRange.and(value -> value.isIntegralNumber() && value.canConvertToLong()),
                    "a whole number" + bounds(lowest, highest, bound -> (long) bound));
            return given.longValue();
        } else if (type == double.class || type == Double.class) {
            form.checked(name, inRange, "a number" + bounds(lowest, highest, bound -> bound));
            return given.doubleValue();
        } else if (type == List.class) {
            return list(form, name, key);
        }
        return convert(form, given, type)
                .orElseThrow(() -> form.invalid(
                        name,
                        type == GivenId.class || type == NameList.class
                                ? form.errors().textNoun()
                                : "an object"));
    }

    private static Object text(Form form, String name, BodyKey key) {
        Class<?> type = key.field().getType();
        String given = key.has(PathSegment.class)
                ? form.name(name)
                : form.anyText(name).orElseThrow();
        List<String> choices = key.annotation(Choices.class)
                .map(allowed -> List.of(allowed.value()))
                .orElseGet(() -> type.isEnum()
                        ? Stream.of(type.getEnumConstants())
                                .map(choice -> Json.tree(choice).asText())
                                .toList()
                        : List.of(given));
        boolean anyCase = key.annotation(Choices.class).map(Choices::anyCase).orElse(false);
        String chosen = choices.stream()
                .filter(anyCase ? given::equalsIgnoreCase : given::equals)
                .findFirst()
                .orElseThrow(() -> form.invalid(name, expected(key, "one of " + String.join(", ", choices))));
        return type.isEnum() ? Json.MAPPER.convertValue(chosen, type) : chosen;
    }

    private static List<Object> list(Form form, String name, BodyKey key) {
        Class<?> itemType = (Class<?>) ((ParameterizedType) key.field().getGenericType()).getActualTypeArguments()[0];
        List<JsonNode> items = key.annotation(MaxItems.class)
                .map(most -> form.items(name, most.value()))
                .orElseGet(() -> form.checked(name, JsonNode::isArray, "an array")
                        .orElseThrow()
                        .valueStream()
                        .toList());
        return items.stream()
                .map(item -> convert(form, item, itemType)
                        .orElseThrow(() -> form.invalid(
                                name,
                                expected(key, "an array of " + (itemType == String.class ? "strings" : "objects")))))
                .toList();
    }

    /** For the types that can also be items of a list. Empty when the JSON is of another kind. */
    private static Optional<Object> convert(Form form, JsonNode given, Class<?> type) {
        if (JsonNode.class.isAssignableFrom(type)) {
            return type.isInstance(given) ? Optional.of(given) : Optional.empty();
        } else if (type == String.class) {
            return Optional.ofNullable(given.textValue());
        } else if (type == GivenId.class) {
            return RecordId.textOf(given).map(text -> new GivenId(given, text));
        } else if (type == NameList.class) {
            return given.isArray() && given.valueStream().allMatch(JsonNode::isTextual)
                    ? Optional.of(new NameList(
                            given.valueStream().map(JsonNode::textValue).collect(joining(","))))
                    : Optional.ofNullable(given.textValue()).map(NameList::new);
        } else if (type.isRecord()) {
            return given instanceof ObjectNode object
                    ? Optional.of(bind(new Form(object, form.errors()), type))
                    : Optional.empty();
        }
        throw new IllegalArgumentException("A request record cannot hold a " + type.getName());
    }

    private static String expected(BodyKey key, String usual) {
        return key.annotation(Expected.class).map(Expected::value).orElse(usual);
    }

    private static String bounds(double lowest, double highest, DoubleFunction<Number> shown) {
        return (lowest == -Double.MAX_VALUE ? "" : " from " + shown.apply(lowest))
                + (highest == Double.MAX_VALUE ? "" : " to " + shown.apply(highest));
    }
}
