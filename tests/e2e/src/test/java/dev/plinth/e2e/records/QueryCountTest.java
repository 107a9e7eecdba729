package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.answer.AnswerMemory;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Table;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.query.read.Lister;
import dev.plinth.query.read.MeteredReader;
import dev.plinth.store.Store;
import dev.plinth.store.StoreSettings;
import dev.plinth.store.open.Stores;
import dev.plinth.store.read.Aggregation;
import dev.plinth.store.read.PartialResult;
import dev.plinth.store.read.Reader;
import dev.plinth.store.read.RowBudget;
import dev.plinth.store.read.Select;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Runs the read pipeline on the real database, counting what it asks. */
@ExtendWith(VertxExtension.class)
class QueryCountTest {
    private record Counting(Reader reader, AtomicInteger queries) implements Reader {
        @Override
        public Future<PartialResult> select(Select select, RowBudget budget) {
            queries.incrementAndGet();
            return reader.select(select, budget);
        }

        @Override
        public Future<Long> count(Table table, Condition where) {
            queries.incrementAndGet();
            return reader.count(table, where);
        }

        @Override
        public Future<PartialResult> aggregate(Aggregation aggregation, RowBudget budget) {
            queries.incrementAndGet();
            return reader.aggregate(aggregation, budget);
        }
    }

    @Test
    void expandingCostsOneQueryForEachToManyRelationWhateverThePageSize(Vertx vertx) {
        Tables tables = RandomRows.table("");
        Catalog catalog = tables.catalog();
        Access access = new Access(catalog, new Caller.Service(), Limits.DEFAULT, Instant.EPOCH);
        Settings settings = new Settings(Map.of("DATABASE_URL", tables.server.databaseUrl()));
        Selection selection = expanding("children", expanding("parent", expanding("children", Selection.DEFAULT)));
        Store store = Stores.open(vertx, Clock.systemUTC(), StoreSettings.from(settings));
        for (int perPage : List.of(3, RandomRows.COUNT)) {
            AtomicInteger queries = new AtomicInteger();
            ListRequest request = ListRequest.of(
                    Scope.SYSTEM, "rows", new Query(Filter.EVERYTHING, List.of(), selection, 0, perPage));
            Page page = store.records()
                    .readConsistently(reader -> new Lister(
                                    new MeteredReader(new Counting(reader, queries), AnswerMemory.forPart()),
                                    FieldCipher.from(settings),
                                    Limits.DEFAULT)
                            .list(access, catalog.find(tables.database, "rows").orElseThrow(), request)
                            .await());

            assertThat(Json.read(page.items(), JsonNode.class)).hasSize(perPage);
            assertThat(queries).hasValue(3);
        }
    }

    private static Selection expanding(String relation, Selection below) {
        return new Selection(List.of("id"), List.of(new Selection.Expansion(relation, relation, Query.of(below))));
    }
}
