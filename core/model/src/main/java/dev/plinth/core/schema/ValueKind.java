package dev.plinth.core.schema;

/**
 * How a value is held between the API and the store. Stores, filters, backups, import and export work from this closed set,
 * so a new {@link ColumnType} of an existing kind needs no change in them.
 */
public enum ValueKind {
    /** {@link Long} */
    INTEGER,
    /** {@link Double} */
    FLOAT,
    /** {@link java.math.BigDecimal} */
    DECIMAL,
    /** {@link Boolean} */
    BOOLEAN,
    /** {@link String} */
    TEXT,
    /** {@link java.util.UUID} */
    UUID,
    /** {@link java.time.LocalDate} */
    DATE,
    /** {@link java.time.Instant}, to the microsecond */
    INSTANT,
    /** A {@code JsonNode} array of strings */
    CHOICES,
    /** Any {@code JsonNode} but null */
    JSON,
    /** {@code float[]} */
    VECTOR;

    public boolean isNumeric() {
        return this == INTEGER || this == FLOAT || this == DECIMAL;
    }

    /** Whether values have an order, and so can be sorted, grouped, indexed and used as keys. */
    public boolean isOrdered() {
        return this != CHOICES && this != JSON && this != VECTOR;
    }
}
