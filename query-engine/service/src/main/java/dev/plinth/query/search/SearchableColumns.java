package dev.plinth.query.search;

import dev.plinth.core.access.Access;
import dev.plinth.core.access.FieldAccess;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.search.ShardId;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.KeywordSearch;
import dev.plinth.core.schema.Table;
import dev.plinth.query.plan.EmbeddingVisibility;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The parts of one table that one caller may search. */
public record SearchableColumns(Access access, Table table) {
    /** The vector column that an admin's first embedding makes, and that is meant when there are several. */
    static final String USUAL_COLUMN = "embedding";

    boolean hasVectors() {
        return !ShardId.vectorColumns(table).isEmpty();
    }

    boolean hasKeywords() {
        return table.definition().search() != null;
    }

    /** @param name null for the only one, or the usual one */
    public Column vectorColumn(@Nullable String name) {
        FieldAccess fields = access.fields(table);
        List<Column> all = ShardId.vectorColumns(table);
        if (name != null) {
            Column named = fields.column(name).orElseThrow(() -> table.unknownField(name));
            if (readable(named).isFalse()) {
                throw fields.forbidden("search by", name);
            }
            if (!all.contains(named)) {
                throw ErrorCode.INVALID_REQUEST.because("\"" + name + "\" is encrypted, or is no vector column.");
            }
            return named;
        }
        if (all.isEmpty()) {
            throw ErrorCode.INVALID_REQUEST.because(table.name() + " has no vector column that can be searched.");
        }
        List<Column> open =
                all.stream().filter(column -> !readable(column).isFalse()).toList();
        if (open.isEmpty()) {
            throw ErrorCode.FORBIDDEN.because("You may not search " + table.name() + " by vector.");
        }
        return usual(table, open);
    }

    static Column usual(Table table, List<Column> columns) {
        return columns.stream()
                .filter(column -> columns.size() == 1 || column.name().equals(USUAL_COLUMN))
                .findFirst()
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because(
                        table.name() + " has several vector columns. Name one in \"column\"."));
    }

    public Condition readable(Column column) {
        return EmbeddingVisibility.readable(access.fields(table), table, column);
    }

    KeywordSearch keywords() {
        return Optional.ofNullable(table.definition().search())
                .orElseThrow(() -> ErrorCode.INVALID_REQUEST.because(
                        table.name() + " has no keyword index. Give the table \"search\": {\"fields\": […]}."));
    }

    /** An index cannot apply a rule to one field of a row, so only those that are readable in every row count. */
    List<Column> keywordColumns() {
        List<Column> columns = keywords().fields().stream()
                .map(field -> table.column(field).orElseThrow())
                .filter(column -> readable(column).isTrue())
                .toList();
        if (columns.isEmpty()) {
            throw ErrorCode.FORBIDDEN.because("You may not search " + table.name() + " by keyword.");
        }
        return columns;
    }
}
