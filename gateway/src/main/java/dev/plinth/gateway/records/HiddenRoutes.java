package dev.plinth.gateway.records;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.RecordsContract;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.contract.records.Write;
import dev.plinth.core.contract.scripts.RouteDefinition;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Operator;
import dev.plinth.core.http.PathPattern;
import dev.plinth.core.json.Json;
import dev.plinth.gateway.http.Route;
import io.vertx.core.Future;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Warns an admin who saves a custom route that can never run, because another route answers all its paths. */
public final class HiddenRoutes {
    private static final String API = "/api";
    private static final String EXTENSIONS = "extensions";
    private static final Query ENABLED = new Query(
            Filter.where("isEnabled", Operator.EQUAL, true),
            SortKey.parse("id"),
            new Selection(List.of("id", "method", "path"), List.of()),
            0,
            Query.UNLIMITED);

    private final Bus bus;
    private List<Route> builtIn = List.of();

    private record SavedRoute(long id, String method, String path) {
        PathPattern pattern() {
            return PathPattern.of(API + path);
        }

        /** Of two with the same shape, the lower id wins. In any other pair, the narrower route is tried first. */
        boolean hides(SavedRoute other) {
            return id < other.id
                    && method.equals(other.method)
                    && pattern().covers(other.pattern())
                    && other.pattern().covers(pattern());
        }

        String label() {
            return method + " " + path;
        }
    }

    public HiddenRoutes(Bus bus) {
        this.bus = bus;
    }

    /** Names the routes that are tried before custom ones. */
    public void behind(List<Route> routes) {
        builtIn = routes;
    }

    /** Gives the warnings for each of the writes, which have committed. A failure to look gives none. */
    Future<List<List<String>>> after(List<Write> writes) {
        if (writes.stream().noneMatch(write -> write.table().equals(RouteDefinition.TABLE))) {
            return Future.succeededFuture(Collections.nCopies(writes.size(), List.of()));
        }
        return bus.call(RecordsContract.LIST, ListRequest.of(Scope.SYSTEM, RouteDefinition.TABLE, ENABLED))
                .map(page -> List.of(Json.read(page.items(), SavedRoute[].class)))
                .otherwise(List.of())
                .map(all -> writes.stream()
                        .map(write -> all.stream()
                                .filter(route -> saves(write, route))
                                .flatMap(route -> warnings(route, all))
                                .toList())
                        .toList());
    }

    /** By the request, since {@code fields} may leave anything out of the answer. */
    private static boolean saves(Write write, SavedRoute route) {
        return write.table().equals(RouteDefinition.TABLE)
                && switch (write) {
                    case Write.Update update -> update.id().equals(Long.toString(route.id()));
                    case Write.Create create -> names(create.values(), route);
                    case Write.Upsert upsert -> names(upsert.values(), route);
                    default -> false;
                };
    }

    private static boolean names(ObjectNode values, SavedRoute route) {
        return values.path("id").asLong() != 0
                ? values.path("id").asLong() == route.id()
                : values.path("path").asText().equals(route.path())
                        && values.path("method").asText("GET").equals(route.method());
    }

    private Stream<String> warnings(SavedRoute saved, List<SavedRoute> all) {
        return Stream.concat(
                winnerOver(saved, all).map(winner -> warning(saved, winner)).stream(),
                all.stream().filter(saved::hides).map(loser -> warning(loser, "the custom route " + saved.label())));
    }

    private Optional<String> winnerOver(SavedRoute saved, List<SavedRoute> all) {
        PathPattern pattern = saved.pattern();
        if (pattern.segments().size() > 2 && pattern.segments().get(1).equals(EXTENSIONS)) {
            return Optional.of("the built-in route of extensions");
        }
        return builtIn.stream()
                .filter(route -> route.method().name().equals(saved.method())
                        && PathPattern.of(route.path()).covers(pattern))
                .map(route -> "the built-in route " + route.method() + " " + route.path())
                .findFirst()
                .or(() -> all.stream()
                        .filter(other -> other.hides(saved))
                        .map(other -> "the custom route " + other.label())
                        .findFirst());
    }

    private static String warning(SavedRoute hidden, String winner) {
        return hidden.label() + " will never run, because " + winner + " answers the same requests and comes first.";
    }
}
