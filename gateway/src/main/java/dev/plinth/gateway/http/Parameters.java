package dev.plinth.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A query string. A semicolon in it is a plain character. */
public final class Parameters {
    private static final int MOST_PARAMETERS = 20_000;

    private final Map<String, List<String>> values;

    private Parameters(Map<String, List<String>> values) {
        this.values = values;
    }

    public static Parameters of(String url) {
        try {
            Map<String, List<String>> values =
                    new QueryStringDecoder(url, UTF_8, true, MOST_PARAMETERS + 1, true).parameters();
            if (values.values().stream().mapToInt(List::size).sum() > MOST_PARAMETERS) {
                throw ErrorCode.LIMIT_EXCEEDED.because("The URL has more than " + MOST_PARAMETERS + " parameters.");
            }
            return new Parameters(values);
        } catch (IllegalArgumentException malformed) {
            throw ErrorCode.INVALID_REQUEST.because("The query string is malformed; write a percent sign as %25.");
        }
    }

    public Map<String, List<String>> all() {
        return Collections.unmodifiableMap(values);
    }

    /** Null when absent. A parameter given twice is refused, since one of the two would be ignored. */
    public @Nullable String text(String name) {
        List<String> given = values.getOrDefault(name, List.of());
        if (given.size() > 1) {
            throw ErrorCode.INVALID_REQUEST.because("The parameter " + name + " is given more than once.");
        }
        return given.isEmpty() ? null : given.getFirst();
    }

    public @Nullable String text(Parameter parameter) {
        return text(parameter.name());
    }

    public int integer(Parameter parameter) {
        String name = parameter.name();
        int lowest = parameter.lowest();
        String text = text(name);
        if (text == null || text.isEmpty()) {
            return parameter.fallback();
        }
        try {
            int number = Integer.parseInt(text);
            if (number >= lowest) {
                return number;
            }
            throw notAnInteger(name, lowest);
        } catch (NumberFormatException malformed) {
            throw notAnInteger(name, lowest);
        }
    }

    public boolean flag(Parameter parameter) {
        String name = parameter.name();
        return switch (requireNonNullElse(text(name), "false")) {
            case "true", "1", "" -> true;
            case "false", "0" -> false;
            default -> throw ErrorCode.INVALID_REQUEST.because("The parameter " + name + " must be true or false.");
        };
    }

    /** One of a few words, in any case. Null when absent. */
    public <E extends Enum<E>> @Nullable E choice(Parameter parameter, Class<E> choices) {
        String name = parameter.name();
        String given = text(name);
        if (given == null) {
            return null;
        }
        List<E> all = List.of(choices.getEnumConstants());
        return all.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because("The parameter " + name + " must be one of "
                        + all.stream().map(Enum::name).collect(joining(", ")).toLowerCase(Locale.ROOT) + "."));
    }

    private static PlinthException notAnInteger(String name, int lowest) {
        return ErrorCode.INVALID_REQUEST.because(
                "The parameter " + name + " must be a whole number from " + lowest + " to " + Integer.MAX_VALUE + ".");
    }
}
