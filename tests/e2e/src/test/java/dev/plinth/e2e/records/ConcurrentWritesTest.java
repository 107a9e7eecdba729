package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.User;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConcurrentWritesTest {
    private static final String COUNTERS = Tables.records("counters");

    private final Tables tables = new Tables("""
            {"name": "counters", "columns": [{"name": "name", "type": "varchar"}, {"name": "by", "type": "varchar"}, {"name": "n", "type": "int"}],
             "uniques": [["name"]], "createRule": "by = @request.auth.id"}""");
    private final Client admin = tables.admin;

    @Test
    void noIncrementIsLostAndEventsKeepTheirOrder() {
        admin.post(COUNTERS, Map.of("n", 0)).ok();
        together(60, _ -> admin.patch(COUNTERS + "/1", Map.of("n+", 1)).expect(200));

        assertThat(tables.events("counters").stream()
                        .map(event -> event.at("/record/n").asInt()))
                .isEqualTo(IntStream.rangeClosed(0, 60).boxed().toList());
    }

    @Test
    void ofWritersWithOneEtagOnlyOneWins() {
        String etag = admin.post(COUNTERS, Map.of("n", 0)).header("etag").orElseThrow();
        assertThat(admin.get(COUNTERS + "/1", "fields", "id").header("etag")).contains(etag);

        List<Response> answers =
                together(20, _ -> admin.withHeader("If-Match", etag).patch(COUNTERS + "/1", Map.of("n", 0)));

        assertThat(statuses(answers)).isEqualTo(Map.of(200, 1L, 412, 19L));
        admin.withHeader("If-Match", etag).delete(COUNTERS + "/1").expectError(412, "PRECONDITION_FAILED");
        admin.withHeader("If-Match", admin.get(COUNTERS + "/1").header("etag").orElseThrow())
                .delete(COUNTERS + "/1")
                .expect(204);
    }

    @Test
    void aRepeatedIdempotencyKeyGetsTheFirstAnswer() {
        Client keyed = admin.withHeader("Idempotency-Key", "order-1");
        List<Response> answers =
                together(12, _ -> keyed.post(COUNTERS, "{\"n\": 1}").expect(201));

        assertThat(answers.stream().map(Response::text).distinct()).hasSize(1);
        assertThat(keyed.post(COUNTERS, "{\"n\": 2}").at("/n").asInt()).isEqualTo(2);
        tables.server
                .newUser()
                .client()
                .inDatabase(tables.database)
                .withHeader("Idempotency-Key", "order-1")
                .post(COUNTERS, "{\"n\": 1}")
                .expect(403);
        assertThat(tables.events("counters")).hasSize(2);
    }

    @Test
    void racingUpsertsMakeOneRecord() {
        assertThat(statuses(together(12, _ -> admin.put(COUNTERS, Map.of("id", 5, "n+", 1)))))
                .isEqualTo(Map.of(201, 1L, 200, 11L));
        assertThat(admin.get(COUNTERS + "/5").at("/n").asInt()).isEqualTo(12);
    }

    @Test
    void createsThatShareACommitAreEachJudgedAndAnsweredAlone() {
        List<User> users = List.of(tables.server.newUser(), tables.server.newUser());
        admin.post(COUNTERS, Map.of("name", "taken")).ok();

        together(160, index -> {
            int kind = index % 8;
            Map<String, Object> body = Map.of(
                    "n",
                    kind == 0 ? "bad" : index,
                    "name",
                    kind == 1 ? "taken" : "n" + index,
                    "by",
                    users.get((index + (kind == 2 ? 1 : 0)) % 2).id());
            Response answer = users.get(index % 2)
                    .client()
                    .inDatabase(tables.database)
                    .post(COUNTERS, body)
                    .expect(kind < 3 ? List.of(400, 409, 403).get(kind) : 201);
            assertThat(answer.at("/n").asInt(index)).isEqualTo(index);
            return answer;
        });

        assertThat(admin.get(COUNTERS).at("/totalItems").asInt()).isEqualTo(101);
        assertThat(tables.events("counters")).hasSize(101);
    }

    @Test
    void batchesThatDeadlockBothSucceed() {
        tables.insert("counters", List.of(Map.of("n", 0), Map.of("n", 0)));

        together(
                2,
                first -> admin.post(
                                "/api/batch",
                                Map.of(
                                        "requests",
                                        IntStream.range(0, 200)
                                                .mapToObj(index -> Map.of(
                                                        "method",
                                                        "PATCH",
                                                        "url",
                                                        COUNTERS + "/" + (1 + (first + index / 100) % 2),
                                                        "body",
                                                        Map.of("n+", 1)))
                                                .toList()))
                        .expect(200));

        assertThat(admin.get(COUNTERS).json().findValuesAsText("n")).containsExactly("200", "200");
    }

    private static Map<Integer, Long> statuses(List<Response> answers) {
        return answers.stream().collect(Collectors.groupingBy(Response::status, Collectors.counting()));
    }

    private static List<Response> together(int count, IntFunction<Response> request) {
        return IntStream.range(0, count)
                .boxed()
                .gather(Gatherers.mapConcurrent(count, request::apply))
                .toList();
    }
}
