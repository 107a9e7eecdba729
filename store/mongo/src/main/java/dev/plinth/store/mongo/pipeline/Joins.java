package dev.plinth.store.mongo.pipeline;

import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.store.mongo.document.MongoTypes;
import dev.plinth.store.mongo.document.Queries;
import dev.plinth.store.mongo.document.RowDocuments;
import dev.plinth.store.read.ColumnPath;
import dev.plinth.store.read.Output;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.bson.Document;
import org.jspecify.annotations.Nullable;

/** A row, and the rows that to-one steps lead to, each looked up once. Ask for all that is needed before writing it. */
final class Joins {
    private final FilterStages source;
    private final String prefix;
    private final Map<ColumnPath.Step, Joined> joined = new LinkedHashMap<>();
    private final Set<String> fields = new LinkedHashSet<>();
    private final Map<Condition.Exists, String> probes = new HashMap<>();

    private record Joined(String alias, Joins joins) {}

    /** @param prefix starts the names of the fields that hold joined rows */
    Joins(FilterStages source, String prefix) {
        this.source = source;
        this.prefix = prefix;
    }

    /** The dotted path of a column. */
    String path(ColumnPath path) {
        Joins at = this;
        StringBuilder dotted = new StringBuilder();
        for (ColumnPath.Step step : path.steps()) {
            Joined next = at.join(step);
            dotted.append(next.alias()).append('.');
            at = next.joins();
        }
        return dotted + at.keep(path.column());
    }

    /** Gives what reads the output from a document of the result. */
    Function<Document, @Nullable Object> output(Output output) {
        return switch (output) {
            case Output.Value(ColumnPath path) ->
                at(path.steps(), null, joins -> {
                    String field = joins.keep(path.column());
                    return row -> MongoTypes.decode(path.column(), row.get(field));
                });
            case Output.Holds(List<ColumnPath.Step> steps, Condition condition) ->
                at(steps, RowMatcher.matches(condition, RowMatcher.NO_ROW), joins -> {
                    joins.keepFor(condition);
                    return row -> RowMatcher.matches(condition, joins.subject(row));
                });
        };
    }

    /** Adds the lookups to the source. */
    void write() {
        joined.forEach((step, target) -> {
            target.joins().write();
            target.joins().project();
            source.lookUp(step.join(), target.joins().source, target.alias());
            source.add(
                    "$unwind", new Document("path", "$" + target.alias()).append("preserveNullAndEmptyArrays", true));
        });
    }

    /** Adds the stage that drops whatever was not asked for. */
    void project() {
        source.stages().add(Queries.keeping(fields));
    }

    private Function<Document, @Nullable Object> at(
            List<ColumnPath.Step> steps,
            @Nullable Object withNoRow,
            Function<Joins, Function<Document, @Nullable Object>> reading) {
        if (steps.isEmpty()) {
            return reading.apply(this);
        }
        Joined next = join(steps.getFirst());
        Function<Document, @Nullable Object> rest = next.joins().at(steps.subList(1, steps.size()), withNoRow, reading);
        return row -> row.get(next.alias()) instanceof Document found ? rest.apply(found) : withNoRow;
    }

    private Joined join(ColumnPath.Step step) {
        return joined.computeIfAbsent(step, _ -> {
            String alias = prefix + joined.size();
            fields.add(alias);
            return new Joined(alias, new Joins(source.across(step.join()).filter(step.condition()), prefix));
        });
    }

    private String keep(Column column) {
        String field = source.field(column);
        fields.add(field);
        return field;
    }

    /** A condition that is an output is judged here, from its columns and from whether its related rows exist. */
    private void keepFor(Condition condition) {
        switch (condition) {
            case Condition.Constant _ -> {}
            case Condition.And and -> and.parts().forEach(this::keepFor);
            case Condition.Or or -> or.parts().forEach(this::keepFor);
            case Condition.Not not -> keepFor(not.condition());
            case Condition.IsNull test -> keep(test.column());
            case Condition.Compare test -> keep(test.column());
            case Condition.In test -> keep(test.column());
            case Condition.Matches test -> keep(test.column());
            case Condition.HasChoice test -> keep(test.column());
            case Condition.InsideJson test -> keep(test.column());
            case Condition.Exists exists -> fields.add(probes.computeIfAbsent(exists, source::probe));
        }
    }

    private RowMatcher.Subject subject(Document row) {
        return new RowMatcher.Subject() {
            @Override
            public @Nullable Object value(Column column) {
                return RowDocuments.get(row, column);
            }

            @Override
            public boolean hasRelated(Join join, Condition condition) {
                return row.get(probes.get(new Condition.Exists(join, condition))) instanceof List<?> found
                        && !found.isEmpty();
            }
        };
    }
}
