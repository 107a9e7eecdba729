package dev.plinth.gateway.graphql.plan;

import dev.plinth.core.error.ErrorCode;
import graphql.normalized.ExecutableNormalizedField;

/** An estimate, made before anything runs, of how many values an operation will answer with. */
final class Cost {
    /** A root field is a request to the engine, however little it selects. */
    private static final int ROOT_FIELD = 1_000;
    /** What a to-many relation without a limit is taken to hold. The engine bounds what it really holds. */
    static final int UNLIMITED_RELATION = 10;

    private final GraphQlLimits limits;
    private double spent;

    Cost(GraphQlLimits limits) {
        this.limits = limits;
    }

    void addRootField() {
        add(ROOT_FIELD);
    }

    /** @param records how many records are expected to have this field */
    void addField(ExecutableNormalizedField field, double records) {
        if (field.getLevel() > limits.depth()) {
            throw ErrorCode.LIMIT_EXCEEDED.because(
                    "The operation is nested more than " + limits.depth() + " fields deep (MAX_GRAPHQL_DEPTH).");
        }
        add(records);
    }

    private void add(double values) {
        spent += values;
        if (spent > limits.cost()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("The operation costs more than " + limits.cost()
                    + " (MAX_GRAPHQL_COST). Select fewer fields, or lower a limit.");
        }
    }
}
