package dev.plinth.gateway.transfer;

import static java.util.stream.Collectors.joining;

import dev.plinth.core.error.ErrorCode;
import dev.plinth.gateway.http.Parameters;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A query parameter that takes one of a few words. */
final class Choice {
    private Choice() {}

    /** Null when the parameter is absent. */
    static <E extends Enum<E>> @Nullable E read(Parameters parameters, String name, Class<E> choices) {
        String given = parameters.text(name);
        if (given == null) {
            return null;
        }
        List<E> all = List.of(choices.getEnumConstants());
        return all.stream()
                .filter(choice -> choice.name().equalsIgnoreCase(given))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because("The parameter " + name + " must be one of "
                        + all.stream().map(Choice::word).collect(joining(", ")) + "."));
    }

    static String word(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT);
    }
}
