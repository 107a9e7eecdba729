package dev.plinth.core.filter;

import java.util.Optional;

/** The comparisons of a filter. Each negative one is the exact complement of its positive. */
public enum Operator {
    EQUAL,
    NOT_EQUAL,
    GREATER,
    GREATER_OR_EQUAL,
    LESS,
    LESS_OR_EQUAL,
    IN,
    NOT_IN,
    CONTAINS,
    NOT_CONTAINS,
    STARTS_WITH,
    ENDS_WITH;

    public Operator positive() {
        return switch (this) {
            case NOT_EQUAL -> EQUAL;
            case NOT_IN -> IN;
            case NOT_CONTAINS -> CONTAINS;
            default -> this;
        };
    }

    public boolean isNegative() {
        return positive() != this;
    }

    public boolean isTextMatch() {
        return positive() == CONTAINS || this == STARTS_WITH || this == ENDS_WITH;
    }

    /** The operator that means the same with its two sides exchanged, if there is one. */
    Optional<Operator> mirrored() {
        return Optional.ofNullable(
                switch (this) {
                    case EQUAL, NOT_EQUAL -> this;
                    case GREATER -> LESS;
                    case GREATER_OR_EQUAL -> LESS_OR_EQUAL;
                    case LESS -> GREATER;
                    case LESS_OR_EQUAL -> GREATER_OR_EQUAL;
                    default -> null;
                });
    }
}
