package dev.plinth.functions.sandbox;

import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.stream.Source;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code Response} that a route returned.
 *
 * @param headers each a name and a value, not yet checked
 * @param rest what follows {@code body}, if the response is streamed
 */
public record ScriptResponse(
        int status,
        List<List<String>> headers,
        byte[] body,
        @Nullable Source<Chunk> rest) {}
