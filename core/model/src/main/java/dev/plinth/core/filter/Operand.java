package dev.plinth.core.filter;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** What a field is compared with. */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
public sealed interface Operand {
    /** A JSON value; an array for {@code IN}. */
    record Literal(JsonNode value) implements Operand {}

    /** {@code @request.auth.<path>}, {@code @request.body.<path>} or {@code @now}. */
    record Variable(Source source, List<String> path) implements Operand {
        public enum Source {
            AUTH,
            BODY,
            NOW
        }

        /** Reads the names that follow the {@code @}. */
        static Optional<Variable> of(List<String> names) {
            if (names.equals(List.of("now"))) {
                return Optional.of(new Variable(Source.NOW, List.of()));
            }
            if (names.size() < 3
                    || !names.getFirst().equals("request")
                    || !List.of("auth", "body").contains(names.get(1))) {
                return Optional.empty();
            }
            Source source = names.get(1).equals("auth") ? Source.AUTH : Source.BODY;
            return Optional.of(new Variable(source, List.copyOf(names.subList(2, names.size()))));
        }

        public String spelling() {
            return source == Source.NOW
                    ? "@now"
                    : "@request." + source.name().toLowerCase(Locale.ROOT) + "." + PathSyntax.spell(path);
        }
    }
}
