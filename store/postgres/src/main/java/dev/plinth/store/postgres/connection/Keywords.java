package dev.plinth.store.postgres.connection;

import dev.plinth.core.error.StartupException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A URL's parameters, from which libpq's keywords are taken one by one. What is left are settings of the server. */
final class Keywords {
    private final Map<String, String> left;

    Keywords(Map<String, String> parameters) {
        this.left = new LinkedHashMap<>(parameters);
    }

    Optional<String> take(String keyword) {
        return Optional.ofNullable(left.remove(keyword));
    }

    Optional<String> oneOf(String keyword, String... allowed) {
        Optional<String> value = take(keyword);
        if (value.isPresent() && !List.of(allowed).contains(value.get())) {
            throw new StartupException(keyword + " in DATABASE_URL must be one of " + String.join(", ", allowed) + ".");
        }
        return value;
    }

    /** Empty also for zero or less, which to libpq mean the default. */
    Optional<Integer> positive(String keyword) {
        Optional<String> value = take(keyword);
        if (value.isPresent() && !value.get().matches("-?\\d{1,9}")) {
            throw new StartupException(keyword + " in DATABASE_URL must be a whole number.");
        }
        return value.map(Integer::parseInt).filter(number -> number > 0);
    }

    /** @param harmless the values that ask for nothing which Plinth lacks */
    void refuse(String keyword, String reason, String... harmless) {
        if (take(keyword).filter(value -> !List.of(harmless).contains(value)).isPresent()) {
            throw new StartupException("DATABASE_URL cannot use this " + keyword + ": " + reason + ".");
        }
    }

    Map<String, String> rest() {
        return left;
    }
}
