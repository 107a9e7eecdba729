package dev.plinth.query.search;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RecordKeys;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Metric;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.RecordId;
import dev.plinth.core.value.Values;
import dev.plinth.query.read.AmbiguousIds;
import dev.plinth.query.read.KeyedSelect;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import java.util.List;

/** Finds the vectors that a search is for, however it gives them. */
public record QueryVectors(Bus bus, KeyedSelect select, Column column) {
    private static final int LONGEST_TEXT = 10_000;

    /** @param visible the rows that {@code like} may name */
    Future<List<float[]>> of(Search search, Condition visible) {
        if (search.text() != null) {
            return embed(search.text()).map(List::of);
        }
        if (search.like() != null) {
            return vectorOf(search.like(), visible).map(List::of);
        }
        return Future.succeededFuture(parse(column, search.batch() ? "vectors" : "vector", search.vectors()));
    }

    /** A query must fit the column as a stored vector does. */
    static List<float[]> parse(Column column, String field, List<JsonNode> given) {
        return given.stream()
                .map(vector -> (float[])
                        (vector.isNull()
                                ? Values.toCompare(column, field, vector)
                                : requireNonNull(Values.toStore(column, field, vector))))
                .toList();
    }

    /** For vectors that no column has to hold. */
    public static List<float[]> parse(int dimensions, Metric metric, String field, List<JsonNode> given) {
        return given.stream()
                .map(numbers -> {
                    float[] vector = (float[]) Values.toCompare(ValueKind.VECTOR, field, numbers);
                    String need = vector.length == dimensions
                            ? metric.unmetNeed(vector)
                            : "a vector of " + dimensions + " dimensions, not " + vector.length;
                    if (need != null) {
                        throw ErrorCode.INVALID_VALUE
                                .because("Each of \"" + field + "\" must be " + need + ".")
                                .with("field", field);
                    }
                    return vector;
                })
                .toList();
    }

    public Future<float[]> embed(String text) {
        VectorOptions.Embed embed = VectorOptions.of(column).embed();
        if (embed == null) {
            throw ErrorCode.INVALID_REQUEST.because(
                    "\"" + column.name()
                            + "\" has no \"embed\" option, so there is no model for \"text\". Send a \"vector\", or keywords as \"query\".");
        }
        if (text.length() > LONGEST_TEXT) {
            throw ErrorCode.LIMIT_EXCEEDED.because("\"text\" is longer than " + LONGEST_TEXT + " characters.");
        }
        return bus.call(
                        EmbeddingContract.EMBED,
                        new EmbeddingContract.Request(new Caller.Service(), embed.model(), List.of(text)))
                .map(embeddings -> measurable(embeddings.vectors().getFirst().values()));
    }

    private Future<float[]> vectorOf(String id, Condition visible) {
        Table table = select.table();
        RecordId named = RecordKeys.require(table, id);
        Condition row = Condition.and(RecordKeys.matching(table, named.key()), visible);
        return AmbiguousIds.refuse(select.reader(), named, visible)
                .compose(_ -> select.reader().select(Select.columns(table, List.of(column), row, 1)))
                .map(rows -> {
                    if (rows.isEmpty()) {
                        throw RecordKeys.notFound(table, id);
                    }
                    if (rows.getFirst()[0] instanceof float[] vector) {
                        return measurable(vector);
                    }
                    throw ErrorCode.INVALID_REQUEST.because(
                            "The record in \"like\" has no \"" + column.name() + "\" yet.");
                });
    }

    private float[] measurable(float[] vector) {
        String need = VectorOptions.of(column).metric().unmetNeed(vector);
        if (need != null) {
            throw ErrorCode.INVALID_VALUE.because("The vector to search for must be " + need + ".");
        }
        return vector;
    }
}
