package dev.plinth.query.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.access.Access;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.records.ListRequest;
import dev.plinth.core.contract.records.Page;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Rendering;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.ColumnType;
import dev.plinth.core.schema.Database;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.testkit.TestTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The read path from a request to its JSON, on rows in memory. */
class ListerTest {
    private static final Caller VISITOR = new Caller.Anonymous();
    private static final Caller ADMIN = Caller.namelessAdmin();
    private static final TestTable POSTS = new TestTable("posts")
            .column("title", ColumnType.TEXT)
            .column("views", ColumnType.INT)
            .column("note", ColumnType.TEXT, column -> column.withRules("views > 5", null))
            .rule(Action.LIST, "title != 'draft'");
    private static final List<Map<String, Object>> ROWS = List.of(
            Map.of("id", 1L, "title", "first", "views", 3L, "note", "hidden"),
            Map.of("id", 2L, "title", "draft", "views", 9L, "note", "unlisted"),
            Map.of("id", 3L, "title", "third", "views", 7L, "note", "shown"));

    @Test
    void rulesLeaveOutRowsAndFields() {
        assertThat(items(list(VISITOR, ROWS, "", "", null, 10))).isEqualTo(Json.read("""
                [{"id": 1, "title": "first", "views": 3}, {"id": 3, "title": "third", "views": 7, "note": "shown"}]"""));
    }

    @Test
    void noRuleAppliesToAnAdmin() {
        assertThat(items(list(ADMIN, ROWS, "", "-views", null, 10)).findValuesAsText("note"))
                .containsExactly("unlisted", "shown", "hidden");
    }

    @Test
    void aFilterCannotFindAHiddenValue() {
        assertThat(items(list(VISITOR, ROWS, "note = 'hidden'", "", null, 10))).isEmpty();
        assertThat(items(list(VISITOR, ROWS, "note = 'shown'", "", null, 10)).findValuesAsText("id"))
                .containsExactly("3");
    }

    @Test
    void aSortCannotRevealOne() {
        assertThatThrownBy(() -> list(VISITOR, ROWS, "", "note", null, 10))
                .isInstanceOfSatisfying(
                        PlinthException.class,
                        refusal -> assertThat(refusal.code()).isEqualTo(ErrorCode.FORBIDDEN));
    }

    @Test
    void aCursorOfAnotherSortIsRefused() {
        String cursor = list(ADMIN, ROWS, "", "views", null, 1).nextCursor();

        for (String wrong : List.of(cursor, "not a cursor", "W10")) {
            assertThatThrownBy(() -> list(ADMIN, ROWS, "", "-views", wrong, 1))
                    .hasMessageContaining("Start again without it");
        }
    }

    @Property(seed = "1", tries = 200)
    void cursorsVisitEveryRowOnceAndInOrder(@ForAll long seed, @ForAll @IntRange(min = 1, max = 5) int perPage) {
        Random random = new Random(seed);
        List<Map<String, Object>> rows = LongStream.rangeClosed(1, 20)
                .mapToObj(id -> {
                    Map<String, Object> row = new HashMap<>(Map.of("id", id));
                    row.put("title", random.nextInt(3) == 0 ? null : "t" + random.nextInt(3));
                    row.put("views", random.nextInt(3) == 0 ? null : (Object) random.nextLong(3));
                    return row;
                })
                .toList();
        String sort = (random.nextBoolean() ? "-" : "") + "views," + (random.nextBoolean() ? "-" : "") + "title";

        List<String> visited = new ArrayList<>();
        String cursor = null;
        do {
            Page page = list(ADMIN, rows, "", sort, cursor, perPage);
            visited.addAll(items(page).findValuesAsText("id"));
            cursor = page.nextCursor();
        } while (cursor != null && visited.size() <= rows.size());

        assertThat(visited)
                .hasSize(20)
                .isEqualTo(items(list(ADMIN, rows, "", sort, null, 20)).findValuesAsText("id"));
    }

    private static Page list(
            Caller caller, List<Map<String, Object>> rows, String filter, String sort, String cursor, int limit) {
        Access access = POSTS.accessAs(caller);
        Query query =
                new Query(Filters.parse(filter, Limits.DEFAULT), SortKey.parse(sort), Selection.DEFAULT, 0, limit);
        ListRequest request = new ListRequest(
                new Scope(Database.DEFAULT, caller), "posts", query, cursor, null, Set.of(), Rendering.PLAIN);
        FieldCipher cipher = FieldCipher.from(new Settings(Map.of()));
        return MeteredReader.forAnswer(
                        new InMemoryReader(rows),
                        access,
                        reader ->
                                new Lister(reader, cipher, Limits.DEFAULT).list(access, TestTable.in(access), request))
                .await();
    }

    private static JsonNode items(Page page) {
        return Json.read(new String(page.items(), UTF_8));
    }
}
