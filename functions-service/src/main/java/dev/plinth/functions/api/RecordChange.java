package dev.plinth.functions.api;

import com.fasterxml.jackson.databind.JsonNode;

/** A committed change to one record. */
public interface RecordChange {
    /** The same each time that the change is delivered. */
    String id();

    /** {@code create}, {@code update} or {@code delete}. */
    String action();

    /** As an admin sees it after the change, or before it for a delete. */
    JsonNode record();
}
