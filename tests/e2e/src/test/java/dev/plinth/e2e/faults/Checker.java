package dev.plinth.e2e.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.testkit.Eventually;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What must be true once the faults are over and the requests have stopped. */
final class Checker {
    private final Installation installation;
    private final Balancer balancer;
    private final Workload workload;
    private final Client admin;

    Checker(Installation installation, Balancer balancer, Workload workload) {
        this.installation = installation;
        this.balancer = balancer;
        this.workload = workload;
        this.admin = balancer.at(installation.gateways().getFirst());
    }

    /** Gives a line on what it went through. */
    String check(List<String> tables) {
        assertThat(workload.wrongAnswers).isEmpty();
        List<Long> stored = everyAnsweredWriteIsStoredOnce();
        everyEventWasDeliveredAndAcknowledged(stored);
        int ticks = noTickRanTwice();
        everyNodeHasOneSchema(tables);
        return "Checked %d writes (%d answered), their events, %d cron ticks and %d new tables. Recall is %.3f.%n"
                .formatted(stored.size(), workload.answeredMarks.size(), ticks, tables.size(), recallIsBack());
    }

    private List<Long> everyAnsweredWriteIsStoredOnce() {
        List<Long> stored = all(Notes.RECORDS).stream()
                .map(note -> note.path("mark").asLong())
                .toList();
        assertThat(stored).doesNotHaveDuplicates().containsAll(workload.answeredMarks);
        return stored;
    }

    private void everyEventWasDeliveredAndAcknowledged(List<Long> stored) {
        Eventually.passes(
                () -> assertThat(Set.copyOf(List.copyOf(workload.group.marks))).isEqualTo(Set.copyOf(stored)));
        Eventually.passes(() -> {
            JsonNode group = admin.get("/api/realtime/groups").ok().at("/items/0");
            assertThat(group.path("lag").asLong(-1)).as("the group's lag").isZero();
            assertThat(group.path("deadLetters").asLong(-1))
                    .as("its dead letters")
                    .isZero();
        });
        Eventually.holds("the subscriber has caught up", () -> workload.subscriber.marks.size() >= stored.size());
        assertThat(workload.subscriber.marks).doesNotHaveDuplicates().containsAll(stored);
    }

    /** Each run inserts one row. One that was cut short may or may not have done so. */
    private int noTickRanTwice() {
        admin.patch("/api/cron/tick", Map.of("active", false)).ok();
        Eventually.passes(() -> assertThat(Json.tree(all("/api/cron/tick/runs")).findValuesAsText("status"))
                .doesNotContain("pending", "running"));
        List<JsonNode> runs = all("/api/cron/tick/runs");
        long successes = runs.stream()
                .filter(run -> run.path("status").asText().equals("success"))
                .count();
        assertThat(runs).extracting(run -> run.path("scheduledAt").asText()).doesNotHaveDuplicates();
        assertThat(all("/api/collections/ticks/records")).hasSizeBetween((int) successes, runs.size());
        return runs.size();
    }

    /** A gateway chooses among the nodes behind it, so each is asked many times. */
    private void everyNodeHasOneSchema(List<String> tables) {
        Set<String> definitions = new HashSet<>();
        Set<String> graphQlSchemas = new HashSet<>();
        for (Member gateway : installation.gateways()) {
            Client client = balancer.at(gateway);
            graphQlSchemas.add(client.get("/graphql-schema").expect(200).text());
            for (int turn = 0; turn < 10; turn++) {
                definitions.add(client.get("/api/table_definition").expect(200).text());
                tables.forEach(table -> assertThat(
                                client.get("/api/" + table).at("/data/0/text").asText())
                        .isEqualTo("at once"));
            }
        }
        assertThat(definitions).singleElement().asString().contains(tables);
        assertThat(graphQlSchemas).singleElement().asString().contains(tables);
    }

    private double recallIsBack() {
        Eventually.passes(() -> assertThat(admin.get(Notes.PATH + "/index").ok().findValuesAsText("state"))
                .containsOnly("ready"));
        double recall = admin.post(Notes.PATH + "/index/recall", Map.of("limit", 10))
                .ok()
                .path("recall")
                .asDouble();
        assertThat(recall).isGreaterThanOrEqualTo(0.95);
        return recall;
    }

    private List<JsonNode> all(String path) {
        List<JsonNode> items = new ArrayList<>();
        for (int page = 1; items.size() == (page - 1) * 200; page++) {
            admin.get(path, "page", page, "perPage", 200).ok().path("items").forEach(items::add);
        }
        return items;
    }
}
