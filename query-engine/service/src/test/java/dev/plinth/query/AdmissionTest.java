package dev.plinth.query;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.records.AggregateRequest;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.TreeRequest;
import dev.plinth.core.contract.records.ViewRequest;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.contract.search.Search;
import dev.plinth.core.contract.search.SearchContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.settings.Settings;
import dev.plinth.store.RecordStore;
import dev.plinth.store.read.Reader;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.lang.reflect.Proxy;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(VertxExtension.class)
class AdmissionTest {
    private static final String BEHIND = "The database is behind.";

    @Test
    void everyCostlyReadIsRefusedWhileTheDatabaseIsBehind(Vertx vertx) {
        Bus bus = new Bus(
                vertx, new Node("a", "a", "a", List.of(), "1", Instant.EPOCH, Node.Phase.READY), Clock.systemUTC());
        vertx.deployVerticle(
                        new QueryVerticle(bus, storeThatIsBehind(), null, QuerySettings.from(new Settings(Map.of()))))
                .await();
        Scope scope = new Scope("default", new Caller.Anonymous());
        ListRequest list = ListRequest.of(scope, "posts", Query.of(Selection.DEFAULT));
        Search search = new Search(
                List.of(),
                false,
                null,
                null,
                "words",
                null,
                1,
                null,
                Filter.EVERYTHING,
                Selection.DEFAULT,
                IndexContract.Effort.EXACT,
                null,
                null,
                60,
                false);

        List<Future<?>> answers = List.of(
                bus.call(RecordsContract.LIST, list),
                bus.call(RecordsContract.VIEW, new ViewRequest("recent", list, null, null)),
                bus.call(
                        RecordsContract.AGGREGATE,
                        new AggregateRequest(
                                scope,
                                "posts",
                                Filter.EVERYTHING,
                                null,
                                List.of(),
                                List.of("count()"),
                                List.of(),
                                0,
                                1,
                                Rendering.PLAIN)),
                bus.call(
                        RecordsContract.TREE,
                        new TreeRequest(
                                scope,
                                "posts",
                                "1",
                                null,
                                TreeRequest.Direction.ANCESTORS,
                                1,
                                Filter.EVERYTHING,
                                Selection.DEFAULT,
                                Rendering.PLAIN)),
                bus.call(SearchContract.SEARCH, new SearchContract.OfTable(scope, "posts", search, Rendering.PLAIN)),
                bus.call(
                        SearchContract.SEARCH_ALL,
                        new SearchContract.OfTables(scope, List.of("posts"), search, Rendering.PLAIN)));

        answers.forEach(answer -> assertThatThrownBy(answer::await).hasMessage(BEHIND));
    }

    /** It has a reader that refuses whatever it is asked, and nothing else. */
    private static RecordStore storeThatIsBehind() {
        ClassLoader loader = RecordStore.class.getClassLoader();
        Object reader = Proxy.newProxyInstance(loader, new Class<?>[] {Reader.class}, (_, _, _) -> {
            throw ErrorCode.OVERLOADED.because(BEHIND);
        });
        return (RecordStore) Proxy.newProxyInstance(
                loader,
                new Class<?>[] {RecordStore.class},
                (_, method, _) -> method.getReturnType() == Reader.class ? reader : null);
    }
}
