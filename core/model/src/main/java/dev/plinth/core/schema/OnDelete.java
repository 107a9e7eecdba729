package dev.plinth.core.schema;

/** What deleting a row does to the rows that refer to it. */
public enum OnDelete {
    CASCADE,
    RESTRICT,
    SET_NULL
}
