package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import dev.plinth.core.error.PlinthException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes that commit together or not at all.
 *
 * @param batch whether a refusal should name the index of the write that caused it
 * @param idempotency makes a repeat answer as the first did, without writing again
 */
public record WriteRequest(
        Scope scope,
        List<Write> writes,
        boolean batch,
        Rendering rendering,
        @Nullable Idempotency idempotency) {

    /**
     * What makes two requests of one caller the same.
     *
     * @param fingerprint the route, and a digest of the body
     */
    public record Idempotency(String key, String fingerprint) {}

    /** A refusal of one write of a batch, naming its index. */
    public static PlinthException failedAt(int index, PlinthException refusal) {
        return refusal.at("Request " + index).with("index", index);
    }

    public static WriteRequest of(Scope scope, Write... writes) {
        return new WriteRequest(scope, List.of(writes), false, Rendering.PLAIN, null);
    }

    /** Every write that it may make: each {@link Write.Conditional} is followed by those that depend on it. */
    public List<Write> possibleWrites() {
        return withDependents(writes).toList();
    }

    private static Stream<Write> withDependents(List<Write> writes) {
        return writes.stream()
                .flatMap(write -> write instanceof Write.Conditional conditional
                        ? Stream.concat(Stream.of(write), withDependents(conditional.dependent()))
                        : Stream.of(write));
    }
}
