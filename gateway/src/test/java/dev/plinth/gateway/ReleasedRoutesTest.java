package dev.plinth.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.gateway.http.Route;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each route of the last release keeps its audience, its replica policy and its audit. A new route needs no line. */
class ReleasedRoutesTest {
    @Test
    void everyReleasedRouteKeepsItsPolicyAndItsOrder() throws IOException {
        List<String> released = Files.readAllLines(Path.of("src/test/resources/released-routes.txt"));
        List<String> declared =
                DeclaredRoutes.ALL.stream().map(ReleasedRoutesTest::line).toList();

        assertThat(released).hasSizeGreaterThan(100);
        assertThat(declared).containsAll(released).containsSubsequence(released);
    }

    private static String line(Route route) {
        return String.join(
                " ",
                route.method().name(),
                route.path(),
                route.audience().name(),
                route.onlyReads() ? "reads" : "writes",
                route.onReplica().name(),
                route.audit().getClass().getSimpleName());
    }
}
