package dev.plinth.functions.api;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;

/** The records of one database, under one caller's rules. Each call blocks, and may throw a {@link Refusal}. */
public interface Records {
    /**
     * A page: {@code page}, {@code perPage}, {@code totalItems}, {@code totalPages} and {@code items}.
     *
     * @param options any of {@code filter}, {@code sort}, {@code page}, {@code perPage}, {@code fields}, {@code expand}
     */
    JsonNode list(String table, Map<String, ?> options);

    JsonNode get(String table, String id);

    JsonNode create(String table, Map<String, ?> values);

    JsonNode update(String table, String id, Map<String, ?> values);

    void delete(String table, String id);
}
