package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;

/** @param id the key as text; the parts of a composite key are joined by commas */
public record GetRequest(Scope scope, String table, String id, Selection selection, Rendering rendering) {}
