package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;

/** @param id the key, as {@link dev.plinth.core.value.RecordId} reads it */
public record GetRequest(Scope scope, String table, String id, Selection selection, Rendering rendering) {}
