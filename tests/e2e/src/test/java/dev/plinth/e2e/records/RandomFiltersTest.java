package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.condition.RowMatcher;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Column;
import dev.plinth.core.schema.Link.Join;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.value.Values;
import dev.plinth.e2e.records.RandomRows.Spellings;
import dev.plinth.testkit.database.TestStore;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.Tag;
import net.jqwik.api.constraints.IntRange;

@Tag(TestStore.EVERY_STORE)
class RandomFiltersTest {
    private static final Tables TABLES = RandomRows.table("");
    private static final Catalog CATALOG = TABLES.catalog();
    private static final Table TABLE = CATALOG.find(TABLES.database, "rows").orElseThrow();
    private static final List<JsonNode> ROWS = TABLES.admin
            .get(Tables.records("rows"), "perPage", RandomRows.COUNT, "fields", "*,parentId")
            .ok()
            .path("items")
            .valueStream()
            .toList();

    /** A record as the API gave it, with the other records as its relations. */
    private record InMemory(JsonNode record) implements RowMatcher.Subject {
        @Override
        public Object value(Column column) {
            return record.path(column.name()).isNull()
                    ? null
                    : Values.toCompare(column, column.name(), record.path(column.name()));
        }

        @Override
        public boolean hasRelated(Join join, Condition condition) {
            return ROWS.stream()
                    .map(InMemory::new)
                    .anyMatch(other -> value(join.from()) != null
                            && value(join.from()).equals(other.value(join.to()))
                            && RowMatcher.matches(condition, other));
        }
    }

    @Property(seed = "21", tries = 400)
    void bothSpellingsTheDatabaseAndTheMatcherAgreeAndNegationSplitsTheTable(@ForAll("filters") Spellings filter) {
        Condition condition = new Access(CATALOG, new Caller.Service(), Limits.DEFAULT, Instant.EPOCH)
                .filter(TABLE, Filters.parse(filter.text(), Limits.DEFAULT));
        Map<Boolean, List<Long>> expected = ROWS.stream()
                .collect(Collectors.partitioningBy(
                        row -> RowMatcher.matches(condition, new InMemory(row)),
                        Collectors.mapping(row -> row.path("id").asLong(), Collectors.toList())));

        assertThat(RandomRows.matching(TABLES.admin, filter.text())).isEqualTo(expected.get(true));
        assertThat(RandomRows.matching(TABLES.admin, filter.json())).isEqualTo(expected.get(true));
        assertThat(RandomRows.matching(TABLES.admin, "NOT (" + filter.text() + ")"))
                .isEqualTo(expected.get(false));
    }

    @Property(seed = "22", tries = 60)
    void cursorsVisitEveryRecordOnceInOrder(
            @ForAll("sorts") String sort, @ForAll @IntRange(min = 4, max = 30) int perPage) {
        List<Long> visited = new ArrayList<>();
        String cursor = "";
        while (cursor != null && visited.size() <= RandomRows.COUNT) {
            JsonNode page = TABLES.admin
                    .get(Tables.records("rows"), "sort", sort, "perPage", perPage, "cursor", cursor, "fields", "id")
                    .ok();
            assertThat(page.path("totalItems").asInt()).isEqualTo(RandomRows.COUNT);
            visited.addAll(Tables.ids(page));
            cursor = page.path("nextCursor").textValue();
        }
        assertThat(visited)
                .hasSize(RandomRows.COUNT)
                .isEqualTo(Tables.ids(TABLES.admin
                        .get(Tables.records("rows"), "sort", sort, "perPage", RandomRows.COUNT)
                        .ok()));
    }

    @Provide
    Arbitrary<Spellings> filters() {
        return RandomRows.filters();
    }

    @Provide
    Arbitrary<String> sorts() {
        return RandomRows.sorts();
    }
}
