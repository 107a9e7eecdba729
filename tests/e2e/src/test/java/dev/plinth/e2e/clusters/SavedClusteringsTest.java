package dev.plinth.e2e.clusters;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Saved clusterings, as their table is written and changed. */
class SavedClusteringsTest {
    private static final String RECORDS = Points.PATH + "/records";

    private final Client admin = TestServer.shared().adminInNewDatabase();
    private final Points points = Points.create(admin, "l2");

    @Test
    void assignsTheRowsBeyondItsSampleAndThenEachWrite() {
        points.load(Points.blobs(600, 2, 2));
        points.cluster("{'k':2,'sample':40,'name':'two','writeTo':'topic','filter':'tag = null'}");
        assertThat(points.sizesWhenReady("two")).containsExactly(300, 300);
        int east = points.record(1).path("topic").asInt();
        assertThat(admin.get(RECORDS, "filter", "topic = " + east)
                        .at("/totalItems")
                        .asInt())
                .isEqualTo(300);

        admin.post(RECORDS, Map.of("v", List.of(40, 0))).ok();
        admin.patch(RECORDS + "/2", Map.of("v", List.of(41, 0))).ok();
        admin.patch(RECORDS + "/3", Map.of("topic", 77)).ok();
        admin.patch(RECORDS + "/4", Map.of("tag", 1)).ok();
        admin.patch(RECORDS + "/6", "{\"v\": null}").ok();
        admin.patch(RECORDS + "/8", Map.of("v", List.of(1, 2, 3))).ok();
        admin.delete(RECORDS + "/10").ok();

        assertThat(points.sizesWhenReady("two")).containsExactlyInAnyOrder(302, 295);
        assertThat(List.of(601, 2, 3))
                .allMatch(id -> points.record(id).path("topic").asInt(-9) == east);
        assertThat(List.of(4, 6, 8))
                .allMatch(id -> points.record(id).path("topic").isNull());
        String members = Points.PATH + "/clusters/two/members";
        assertThat(Points.each(admin.get(members, "recordId", 601).at("/items"), "cluster"))
                .containsExactly(east);
        JsonNode page = admin.get(members, "cluster", east, "perPage", 20).ok();
        assertThat(page.path("totalItems").asInt()).isEqualTo(302);
        assertThat(page.findValues("distance").stream().map(JsonNode::asDouble).toList())
                .hasSize(20)
                .isSorted();
    }

    @Test
    void isReplacedWholeAndOutlivesARename() {
        points.load(Points.blobs(30, 3, 3));
        points.cluster("{'k':1,'name':'some','writeTo':'topic'}");
        points.cluster("{'k':3,'name':'some','writeTo':'topic','replace':true}");
        points.alter("topic", column -> column.put("name", "subject"));
        points.alter("v", column -> column.put("name", "w"));
        admin.post(RECORDS, Map.of("w", List.of(40, 0, 0))).ok();

        assertThat(points.sizesWhenReady("some")).containsExactlyInAnyOrder(11, 10, 10);
        assertThat(Stream.of(1, 2, 3)
                        .map(id -> points.record(id).path("subject").asInt(-9)))
                .containsExactlyInAnyOrder(0, 1, 2);
        assertThat(points.record(31).path("subject")).isEqualTo(points.record(1).path("subject"));
    }

    @Test
    void tellsWhatHoldsItUpAndLetsTheOthersGoOn() {
        points.load(Points.blobs(10, 2, 2));
        points.alter("topic", column -> column.putObject("options").put("min", 1));
        points.cluster("{'k':2,'name':'stuck','writeTo':'topic'}");
        points.cluster("{'k':2,'name':'free'}");

        assertThat(points.sizesWhenReady("free")).containsExactly(5, 5);
        Eventually.passes(
                () -> assertThat(points.saved("stuck").path("problem").asText()).contains("topic"));
        points.alter("topic", column -> column.putObject("options").put("min", 0));
        assertThat(points.sizesWhenReady("stuck")).containsExactly(5, 5);
        assertThat(points.saved("stuck").path("problem").isNull()).isTrue();
    }

    @Test
    void aCompositeKeyIsScannedAndFollowed() {
        admin.post("/api/table_definition", """
                {"name": "cells", "columns": [{"name": "a", "type": "varchar", "isPrimary": true},
                 {"name": "b", "type": "int", "isPrimary": true}, {"name": "topic", "type": "int"},
                 {"name": "v", "type": "vector"}]}""").ok();
        String cells = "/api/collections/cells";
        admin.post(cells + "/records", Map.of("a", "x", "b", 1, "v", List.of(1, 0)))
                .ok();
        admin.post(cells + "/clusters", Map.of("k", 1, "name", "one", "writeTo", "topic"))
                .ok();
        admin.post(cells + "/records", Map.of("a", "x", "b", 2, "v", List.of(0, 1)))
                .ok();

        Eventually.passes(
                () -> assertThat(admin.get(cells + "/records/x,2").at("/topic").asInt(-9))
                        .isZero());
        assertThat(admin.get(cells + "/clusters/one/members").ok().findValuesAsText("recordId"))
                .containsExactly("x,1", "x,2");
    }
}
