package dev.plinth.e2e.protection;

import dev.plinth.e2e.harness.TestServer;
import java.util.stream.Stream;

/** Reads a server's metrics. */
final class Metric {
    private Metric() {}

    /** The sum of the samples whose lines hold all these texts. */
    static long sum(TestServer server, String... texts) {
        return server.admin()
                .get("/metrics")
                .expect(200)
                .text()
                .lines()
                .filter(line -> !line.startsWith("#") && Stream.of(texts).allMatch(line::contains))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    static long refusals(TestServer server, String codeOrLimit) {
        return sum(server, "plinth_refusals_total{", '"' + codeOrLimit + '"');
    }
}
