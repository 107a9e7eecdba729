package dev.plinth.e2e.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.plinth.testkit.Eventually;
import dev.plinth.testkit.Scratch;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Does one harm after another under the workload, undoes it, and notes what the clients felt. */
final class Faults {
    private final Installation installation;
    private final Balancer balancer;
    private final Workload workload;
    private final List<String> report = new ArrayList<>();
    private final List<String> tables = new ArrayList<>();

    Faults(Installation installation, Balancer balancer, Workload workload) {
        this.installation = installation;
        this.balancer = balancer;
        this.workload = workload;
        String names = workload.activities().stream().map(Activity::name).collect(joining(" | "));
        report.add("| Fault | " + names + " | Failed requests | Whole again |");
        report.add("|---".repeat(workload.activities().size() + 3) + "|");
        awaitWhole();
    }

    /** For each kind of work its longest stop, and the time from the repair until all is as before; in seconds. */
    String report() {
        return String.join("\n", report) + "\n";
    }

    /** Those that were made during faults, or just after. */
    List<String> tables() {
        return tables;
    }

    void kill(Member member) {
        endure("Kill " + member, () -> {
            member.kill();
            balancer.takeOut(member);
            awaitWorkWithout(member);
            startAgain(member);
        });
    }

    void pause(Member member) {
        endure("Pause " + member, () -> {
            member.signal("STOP");
            awaitWorkWithout(member);
            member.signal("CONT");
        });
    }

    /** Both sides keep the database, and each changes the schema without the other hearing of it. */
    void split() {
        endure("Cut in two", () -> {
            installation.network().cut();
            for (Member gateway : installation.gateways()) {
                awaitView(gateway, member -> member.side() == gateway.side());
            }
            makeTablesAndUseThemAtOnce();
            awaitProgress();
            installation.network().heal();
        });
    }

    void crashPostgres() {
        endure("Crash PostgreSQL", () -> {
            installation.crashPostgres();
            Eventually.passes(
                    () -> assertThatCode(() -> installation.sql("SELECT 1")).doesNotThrowAnyException());
        });
    }

    void crashRedis() {
        endure("Crash and empty Redis", installation::crashRedis);
    }

    void restartInTurn(List<Member> members) {
        long began = System.nanoTime();
        endure(
                "Rolling restart of " + members.size(),
                () -> members.forEach(member -> {
                    balancer.takeOut(member);
                    member.stop();
                    startAgain(member);
                    awaitWhole();
                }));
        assertThat(workload.reads.failuresSince(began)).isEmpty();
        assertThat(workload.searches.failuresSince(began)).isEmpty();
    }

    /** Each gateway makes a table, and the next request, to every other, writes to it. */
    void makeTablesAndUseThemAtOnce() {
        for (Member maker : installation.gateways()) {
            String table = Scratch.name("made");
            balancer.at(maker)
                    .post(
                            "/api/collections",
                            Map.of("name", table, "fields", List.of(Map.of("name", "text", "type", "text"))))
                    .ok();
            tables.add(table);
            installation.gateways().stream()
                    .filter(other -> other != maker)
                    .forEach(other -> balancer.at(other)
                            .post("/api/" + table, Map.of("text", "at once"))
                            .ok());
        }
    }

    private void endure(String fault, Runnable harmAndRepair) {
        long began = System.nanoTime();
        harmAndRepair.run();
        long repaired = System.nanoTime();
        awaitWhole();
        Duration recovery = Duration.ofNanos(System.nanoTime() - repaired);
        List<String> failures = Stream.of(workload.writes, workload.reads, workload.searches)
                .flatMap(activity -> activity.failuresSince(began).stream())
                .toList();
        String stops = workload.activities().stream()
                .map(activity -> seconds(activity.longestGapSince(began)))
                .collect(joining(" | "));
        report.add("| " + fault + " | " + stops + " | " + failures.size() + " | " + seconds(recovery) + " |");
        System.err.println(report.getLast());
        failures.stream().distinct().limit(5).forEach(System.err::println);
    }

    private void startAgain(Member member) {
        installation.launch(member);
        member.awaitReady();
        balancer.putBack(member);
    }

    private void awaitWorkWithout(Member gone) {
        installation.gateways().stream()
                .filter(gateway -> gateway != gone)
                .forEach(gateway -> awaitView(gateway, member -> member != gone));
        awaitProgress();
    }

    private void awaitWhole() {
        installation.gateways().forEach(gateway -> awaitView(gateway, _ -> true));
        awaitProgress();
    }

    private void awaitView(Member gateway, Predicate<Member> isSeen) {
        List<String> names =
                installation.members().stream().filter(isSeen).map(Member::name).toList();
        Eventually.passes(() -> assertThat(
                        balancer.at(gateway).get("/api/admin/nodes").ok().findValuesAsText("name"))
                .as("the nodes that %s sees", gateway)
                .containsExactlyInAnyOrderElementsOf(names));
    }

    /** Twice, since one success may have been on its way. */
    private void awaitProgress() {
        long now = System.nanoTime();
        for (Activity activity : workload.activities()) {
            Eventually.passes(() -> assertThat(activity.successesSince(now))
                    .as(() -> activity.name() + " go on; the last failures: "
                            + activity.failuresSince(now).reversed().stream()
                                    .limit(3)
                                    .toList())
                    .isGreaterThanOrEqualTo(2));
        }
    }

    private static String seconds(Duration time) {
        return String.format(Locale.ROOT, "%.1f", time.toMillis() / 1000.0);
    }
}
