package dev.plinth.e2e.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.records.RandomRows.Spellings;
import dev.plinth.store.Capability;
import dev.plinth.testkit.database.TestStore;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

/**
 * Changing what a caller may not see changes no read of theirs. They may see the rows that are not done, {@code word}
 * only where {@code n} is 2, and {@code price} nowhere.
 */
class HiddenValuesTest {
    private static final String VIEW = TestStore.current().lacks().contains(Capability.SQL_VIEWS)
            ? "{\"sort\": \"id\"}"
            : "{\"sql\": \"SELECT r.id, r.word, r.price, count(c.id) AS children FROM \\\"rows\\\" r LEFT JOIN \\\"rows\\\" c ON c.parentId = r.id GROUP BY r.id ORDER BY r.id\"}";
    private static final Tables TABLES = RandomRows.table("""
            , "listRule": "done != true", "viewRule": "done != true", "views": {"all": %s}""".formatted(VIEW));
    private static final Client USER = TABLES.server.newUser().client().inDatabase(TABLES.database);

    static {
        TABLES.admin.patch("/api/table_definition/rows", """
                {"columns": [{"name": "id"}, {"name": "n"}, {"name": "price", "isPublished": false}, {"name": "ratio"}, {"name": "done"},
                  {"name": "at"}, {"name": "word", "readRule": "n = 2"}, {"name": "doc"}]}""").ok();
    }

    @Property(seed = "31", tries = 50)
    void noReadChanges(@ForAll("filters") Spellings filter, @ForAll("sorts") String sort, @ForAll long seed) {
        List<String> before = reads(filter.text(), sort, seed);
        changeWhatIsHidden(new Random(seed));
        assertThat(reads(filter.text(), sort, seed)).isEqualTo(before).anyMatch(answer -> answer.startsWith("200"));
    }

    private static List<String> reads(String filter, String sort, long seed) {
        String records = Tables.records("rows");
        String one = records + "/" + (1 + Math.floorMod(seed, RandomRows.COUNT));
        return Stream.of(
                        USER.get(records, "filter", filter, "expand", "parent.children,children", "perPage", 20),
                        USER.get(records, "sort", sort, "perPage", 7),
                        USER.get(records, "search", "cat"),
                        USER.get(
                                "/api/rows",
                                "meta",
                                "*",
                                "deep",
                                Json.object()
                                        .set(
                                                "children",
                                                Json.object()
                                                        .put("filter", filter)
                                                        .put("limit", 1))),
                        USER.get(one, "expand", "parent"),
                        USER.get(one + "/descendants"),
                        USER.get(records + "/views/all", "sort", "word,price"),
                        USER.get("/api/collections/rows/export", "format", "jsonl", "filter", filter),
                        USER.get(
                                "/api/collections/rows/aggregate",
                                "groupBy",
                                "parent.n",
                                "aggregate",
                                "count(),sum(n),max(ratio)",
                                "filter",
                                filter))
                .map(HiddenValuesTest::observable)
                .toList();
    }

    private static String observable(Response response) {
        return response.status() + " " + response.header("etag").orElse("") + " "
                + response.text().replaceAll("\"requestId\":\"\\w+\"", "");
    }

    /** Visible rows are changed behind the server's back, since a write through the API would rightly move their update time. */
    private static void changeWhatIsHidden(Random random) {
        List<Map<String, Object>> rewrites = RandomRows.matching(TABLES.admin, "done = true").stream()
                .map(id -> Map.<String, Object>of(
                        "method",
                        "PATCH",
                        "url",
                        Tables.records("rows") + "/" + id,
                        "body",
                        RandomRows.row(random, RandomRows.COUNT).put("done", true)))
                .toList();
        TABLES.admin.post("/api/batch", Map.of("requests", rewrites)).ok();
        int salt = random.nextInt(1_000);
        TABLES.server.stored().change(TABLES.database, "rows", row -> {
            int id = row.path("id").asInt();
            row.put("price", id * salt % 13);
            if (row.path("n").asLong() != 2) {
                row.put("word", Arrays.asList("cat", "иван", null).get((id + salt) % 3));
            }
        });
    }

    @Provide
    Arbitrary<Spellings> filters() {
        return RandomRows.filters();
    }

    @Provide
    Arbitrary<String> sorts() {
        return RandomRows.sorts();
    }
}
