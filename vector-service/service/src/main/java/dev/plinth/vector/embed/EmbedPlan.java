package dev.plinth.vector.embed;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.contract.search.RowKeys;
import dev.plinth.core.contract.search.SourceContract;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.value.Digests;
import dev.plinth.vector.source.IndexSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one column is the embedding of.
 *
 * @param recipe a fingerprint of all that decides the vectors. Renaming a table or a column does not change it
 */
record EmbedPlan(Table table, Column column, List<Column> sources, String model, String recipe) {
    static List<EmbedPlan> of(Table table) {
        return table.columns().stream()
                .flatMap(column -> of(table, column).stream())
                .toList();
    }

    private static Optional<EmbedPlan> of(Table table, Column column) {
        return Optional.ofNullable(VectorOptions.of(column).embed()).map(embed -> {
            List<Column> sources = embed.from().stream()
                    .map(name -> table.column(name).orElseThrow())
                    .toList();
            String recipe = embed.model() + " " + column.options().dimensions() + " "
                    + sources.stream().map(Column::id).toList();
            return new EmbedPlan(table, column, sources, embed.model(), Digests.sha256(recipe));
        });
    }

    IndexSource source(Bus bus) {
        return new IndexSource(
                bus, table, Stream.concat(sources.stream(), Stream.of(column)).toList());
    }

    static String textOf(SourceContract.Row row) {
        return String.join("\n", row.texts()).strip();
    }

    /** @param vector null to clear the column */
    Write write(String key, @Nullable Floats vector) {
        List<String> parts = RowKeys.parts(table, key);
        Filter row = new Filter.And(IntStream.range(0, parts.size())
                .mapToObj(index -> Filter.where(table.key().get(index).name(), Operator.EQUAL, parts.get(index)))
                .toList());
        JsonNode value = vector == null ? NullNode.getInstance() : Json.tree(vector.values());
        return new Write.UpdateWhere(table.name(), row, Json.object().set(column.name(), value), null);
    }
}
