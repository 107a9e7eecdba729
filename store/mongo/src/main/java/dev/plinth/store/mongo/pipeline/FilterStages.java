package dev.plinth.store.mongo.pipeline;

import dev.plinth.core.condition.Comparison;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.condition.TextMatch;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.TableName;
import dev.plinth.store.mongo.catalog.SchemaDependencies;
import dev.plinth.store.mongo.document.Decimals;
import dev.plinth.store.mongo.document.MongoNames;
import dev.plinth.store.mongo.document.MongoTypes;
import dev.plinth.store.mongo.document.Queries;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/**
 * Writes the stages that filter one collection. MongoDB's queries are two-valued as conditions are, and a relation
 * becomes a {@code $lookup} that finds at most one document. A user's value is only ever the operand of a comparison.
 */
public final class FilterStages {
    private final SchemaDependencies footprint;
    private final TableName table;
    private final Map<Condition.Exists, String> probes = new HashMap<>();
    private final List<Document> stages = new ArrayList<>();

    public FilterStages(SchemaDependencies footprint, TableName table) {
        this.footprint = footprint;
        this.table = table;
        footprint.collection(table);
    }

    public List<Document> stages() {
        return stages;
    }

    /** What needs no other table goes first, where an index can serve it. */
    public FilterStages filter(Condition condition) {
        return match(part(condition, true)).match(part(condition, false));
    }

    /** The conjuncts that stay in the row, or else the others. */
    static Condition part(Condition condition, boolean inRow) {
        return condition instanceof Condition.And and
                ? Condition.all(
                        and.parts().stream().map(each -> part(each, inRow)).toList())
                : RowMatcher.staysInRow(condition) == inRow ? condition : Condition.TRUE;
    }

    public FilterStages add(String stage, Object specification) {
        stages.add(new Document(stage, specification));
        return this;
    }

    FilterStages page(long offset, int limit) {
        return (offset == 0 ? this : add("$skip", offset)).add("$limit", limit);
    }

    FilterStages match(Condition condition) {
        return condition.isTrue() ? this : add("$match", query(condition));
    }

    String field(Column column) {
        return footprint.field(table, column);
    }

    FilterStages across(Join join) {
        return new FilterStages(footprint, join.target());
    }

    /** Adds a lookup of what the other source's stages leave of the rows across the join. */
    void lookUp(Join join, FilterStages target, String alias) {
        add(
                "$lookup",
                new Document("from", footprint.collection(join.target()))
                        .append("localField", field(join.from()))
                        .append("foreignField", target.field(join.to()))
                        .append("pipeline", target.stages)
                        .append("as", alias));
    }

    /** Gives a field that holds an empty array unless some related row meets the condition. */
    String probe(Condition.Exists exists) {
        String alias = probes.get(exists);
        if (alias == null) {
            alias = "%related" + probes.size();
            probes.put(exists, alias);
            FilterStages target =
                    across(exists.join()).filter(exists.condition()).add("$limit", 1);
            target.stages.add(Queries.keeping(List.of()));
            lookUp(exists.join(), target, alias);
        }
        return alias;
    }

    static String symbol(Comparison comparison) {
        return switch (comparison) {
            case EQUAL -> "$eq";
            case GREATER -> "$gt";
            case GREATER_OR_EQUAL -> "$gte";
            case LESS -> "$lt";
            case LESS_OR_EQUAL -> "$lte";
        };
    }

    private Document query(Condition condition) {
        return switch (condition) {
            case Condition.Constant constant ->
                constant.value() ? new Document() : Queries.in(MongoNames.ID, List.of());
            case Condition.And and ->
                new Document("$and", and.parts().stream().map(this::query).toList());
            case Condition.Or or ->
                new Document("$or", or.parts().stream().map(this::query).toList());
            case Condition.Not not -> new Document("$nor", List.of(query(not.condition())));
            // Equality with null is what an index serves, but it also holds for an array with a null in it.
            case Condition.IsNull(Column column) ->
                column.kind().isOrdered() ? test(column, "$eq", null) : test(column, "$exists", false);
            case Condition.Compare compare -> compare(compare.column(), compare.comparison(), compare.value());
            case Condition.In(Column column, List<Object> values) ->
                test(
                        column,
                        "$in",
                        values.stream()
                                .filter(MongoTypes::fits)
                                .map(value -> MongoTypes.encode(column, value))
                                .toList());
            case Condition.Matches(Column column, TextMatch match) -> matches(field(column), TextPattern.of(match));
            case Condition.HasChoice(Column column, List<String> choices) -> test(column, "$in", choices);
            case Condition.InsideJson json -> JsonFilter.of(field(json.column()), json.path(), json.test());
            case Condition.Exists exists -> new Document(probe(exists), new Document("$size", 1));
        };
    }

    private Document compare(Column column, Comparison comparison, Object value) {
        if (MongoTypes.fits(value)) {
            return test(column, symbol(comparison), MongoTypes.encode(column, value));
        }
        return comparison == Comparison.EQUAL
                ? query(Condition.FALSE)
                : test(column, symbol(comparison), Decimals.bound((BigDecimal) value, comparison));
    }

    private Document test(Column column, String operator, @Nullable Object operand) {
        return new Document(field(column), new Document(operator, operand));
    }

    /** A text with no folded copy is ASCII, where ignoring case is all that folding does. */
    private static Document matches(String field, String pattern) {
        String folded = MongoNames.folded(field);
        return new Document(
                "$or",
                List.of(
                        new Document(folded, new Document("$regex", pattern)),
                        new Document(folded, new Document("$exists", false))
                                .append(field, new Document("$regex", pattern).append("$options", "i"))));
    }
}
