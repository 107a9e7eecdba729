package dev.plinth.store.schema;

import dev.plinth.core.schema.Catalog;
import java.util.Map;

/**
 * All that the schema service keeps.
 *
 * @param ledger the notes of every {@link Ledger}, by section and key
 */
public record SchemaState(Catalog catalog, Map<String, Map<String, String>> ledger) {}
