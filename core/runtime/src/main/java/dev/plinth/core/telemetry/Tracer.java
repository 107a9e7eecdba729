package dev.plinth.core.telemetry;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Where spans go, when traces are on. */
public interface Tracer {
    /** @param parent a W3C {@code traceparent}; null to begin a trace */
    Span begin(String name, Map<String, String> attributes, @Nullable String parent);

    interface Span {
        String traceparent();

        /** @param status as in HTTP */
        void end(int status);
    }
}
