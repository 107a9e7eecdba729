package dev.plinth.bench.neighbours;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.List;

/** Connections that send part of something, or read nothing, and then stay. */
final class StalledConnections {
    private static final String IMPORT = "/api/collections/words/import";

    static final List<Case> CASES = List.of(
            new Case(
                    "stalled-bodies",
                    "11 anonymous logins stall after 3 MB of commas in all",
                    stage -> stall(
                            stage,
                            11,
                            (stage.anonymous().head("POST", "/api/auth/login", 1 << 20) + ",".repeat(280_000))
                                    .getBytes(UTF_8))),
            new Case(
                    "small-bodies",
                    "3,000 anonymous logins stall after 2 KB of commas each",
                    stage -> stall(
                            stage,
                            3_000,
                            (stage.anonymous().head("POST", "/api/auth/login", 4_000) + ",".repeat(2_000))
                                    .getBytes(UTF_8))),
            new Case(
                    "stalled-lines",
                    "2,500 connections stall after 250 KB of a request line",
                    stage -> stall(stage, 2_500, ("GET /" + "a".repeat(250_000)).getBytes(UTF_8))),
            new Case(
                    "pipelined",
                    "50 connections each send 20,000 requests and read no answer",
                    stage -> stall(
                            stage,
                            50,
                            stage.anonymous()
                                    .head("GET", "/health", 0)
                                    .repeat(20_000)
                                    .getBytes(UTF_8))),
            new Case("stalled-imports", "Four imports stall, and an admin imports", StalledConnections::imports));

    private StalledConnections() {}

    /** The bystander is also timed for a while after they have closed. */
    static String stall(Stage stage, int connections, byte[] text) {
        String readiness = stage.holding(connections, stage.anonymous(), text, () -> {
            Stage.pause(stage.span());
            return "`/ready` is " + stage.anonymous().get("/ready").status();
        });
        Stage.pause(Duration.ofSeconds(1));
        return readiness;
    }

    private static String imports(Stage stage) {
        byte[] begun = (stage.neighbour().head("POST", IMPORT, 1 << 20) + "text\nfirst\n").getBytes(UTF_8);
        return stage.holding(4, stage.neighbour(), begun, () -> {
            Stage.pause(Duration.ofSeconds(1));
            return "The admin: " + stage.repeat(1, () -> stage.admin().post(IMPORT, "text\nword\n".getBytes(UTF_8)));
        });
    }
}
