package dev.plinth.gateway.graphql.plan;

import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link;
import dev.plinth.core.settings.Limits;
import dev.plinth.gateway.graphql.schema.GeneratedSchema;
import dev.plinth.gateway.graphql.schema.RecordType;
import graphql.normalized.ExecutableNormalizedField;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Gathers what is selected of one table's records into one {@link Selection}, relations included. */
final class SelectionPlan {
    static final String TYPE_NAME = "__typename";

    private final GeneratedSchema schema;
    private final Limits limits;
    private final Cost cost;
    private final RecordType type;
    private final Set<String> fields = new LinkedHashSet<>();
    private final List<Selection.Expansion> expansions = new ArrayList<>();

    SelectionPlan(GeneratedSchema schema, Limits limits, Cost cost, RecordType type) {
        this.schema = schema;
        this.limits = limits;
        this.cost = cost;
        this.type = type;
    }

    /**
     * Adds the selection set of a field that holds these records. Aliases may bring several.
     *
     * @param records how many are expected
     */
    ResultShape add(ExecutableNormalizedField holder, double records) {
        return new ResultShape.Fields(holder.getChildren().stream()
                .map(field -> member(field, records))
                .toList());
    }

    Selection selection() {
        return new Selection(List.copyOf(fields), List.copyOf(expansions));
    }

    private ResultShape.Member member(ExecutableNormalizedField field, double records) {
        cost.addField(field, records);
        Column column = type.columns().get(field.getName());
        if (column != null) {
            fields.add(column.name());
            return new ResultShape.Member(field.getResultKey(), column.name(), ResultShape.AS_IT_IS);
        }
        Link link = type.links().get(field.getName());
        return link == null ? ResultShape.Member.typeName(field) : relation(field, link, records);
    }

    private ResultShape.Member relation(ExecutableNormalizedField field, Link link, double parents) {
        Arguments arguments = new Arguments(field.getResolvedArguments(), limits);
        int limit = arguments.limit(0);
        int expected = limit == Query.UNLIMITED ? Cost.UNLIMITED_RELATION : limit;
        SelectionPlan related = new SelectionPlan(schema, limits, cost, schema.target(link));
        ResultShape shape = related.add(field, link.toMany() ? parents * expected : parents);
        // An alias could be the name of a column, but no name holds a NUL.
        String key = "\0" + expansions.size();
        expansions.add(new Selection.Expansion(key, link.name(), arguments.query(related.selection(), limit)));
        return new ResultShape.Member(field.getResultKey(), key, shape);
    }
}
