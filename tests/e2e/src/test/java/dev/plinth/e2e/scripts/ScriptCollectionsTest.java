package dev.plinth.e2e.scripts;

import static dev.plinth.e2e.scripts.Workshop.MARKS;
import static dev.plinth.e2e.scripts.Workshop.NOTES;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The methods of {@code ctx.db.collection} that go beyond one record by its id. */
class ScriptCollectionsTest {
    private final Workshop shop = new Workshop();
    private final Client admin = shop.admin;

    @BeforeEach
    void addNotes() {
        admin.withContentType("text/csv")
                .post("/api/collections/notes/import", "title,slug,count\nred fox,a,1\nred hen,a,2\ngrey owl,b,4\n")
                .ok();
    }

    @Test
    void readsAnswerAsTheirRoutesDoInsideATransactionOrNot() {
        admin.patch("/api/table_definition/notes", Map.of("search", Map.of("fields", List.of("title"))))
                .ok();
        String search = "{\"query\": \"red\", \"filter\": \"count > 1\", \"fields\": [\"title\"], \"highlight\": true}";
        JsonNode hits = admin.post("/api/collections/notes/search", search).ok();
        JsonNode groups = admin.get(
                        "/api/collections/notes/aggregate",
                        "groupBy",
                        "slug",
                        "aggregate",
                        "count(),sum(count)",
                        "search",
                        "red")
                .ok();
        assertThat(hits.findValuesAsText("title")).contains("red hen");
        assertThat(groups).isEqualTo(json("{'items': [{'slug': 'a', 'count()': 2, 'sum(count)': 3}]}"));

        JsonNode answers = shop.run("""
                const read = async db => {
                  const notes = db.collection("notes");
                  return [
                    await notes.search(%s),
                    await notes.aggregate({groupBy: "slug", aggregate: ["count()", "sum(count)"], search: "red"}),
                    await notes.getFirst({slug: "a"}, {sort: "-count", fields: "title"}),
                    await notes.getFirst("count > 9")];
                };
                return [await read(ctx.db), await ctx.db.transaction(read)];""".formatted(search)).ok();

        assertThat(answers)
                .hasSize(2)
                .allSatisfy(answer ->
                        assertThat(answer).containsExactly(hits, groups, json("{'title': 'red hen'}"), json("null")));
    }

    @Test
    void writesRunTheirHooks() {
        shop.hook("notes", "beforeUpdate", "ctx.record.slug += '!'");
        shop.hook("notes", "afterDelete", "await ctx.db.collection('marks').create({text: ctx.record.title})");

        assertThat(shop.run("""
                const notes = ctx.db.collection("notes");
                const options = {onConflict: "title", fields: "id,count"};
                return [
                  await notes.upsert({title: "grey owl", count: 5}, options),
                  await notes.upsert({title: "new", count: 6}, options),
                  await notes.upsert({id: 4, count: 7}, {fields: "title"}),
                  await notes.updateWhere("slug = 'a'", {"count+": 10}),
                  await notes.deleteWhere({count: 11}),
                  await notes.deleteWhere({count: 99})];""").ok())
                .isEqualTo(
                        json(
                                "[{'id': 3, 'count': 5}, {'id': 4, 'count': 6}, {'title': 'new'}, {'affected': 2}, {'affected': 1}, {'affected': 0}]"));
        assertThat(shop.values(NOTES, "count")).containsExactly("12", "5", "7");
        assertThat(shop.values(NOTES, "slug")).startsWith("a!", "b!");
        Eventually.passes(() -> assertThat(shop.values(MARKS, "text")).containsExactly("red fox"));
    }

    @Test
    void upsertsOfOneKeyThatArriveTogetherMakeOneRecord() {
        String route = shop.route("""
                const add = db => db.collection("notes").upsert({title: "new", "count+": 1}, {onConflict: ["title"]});
                await (ctx.body.inside ? ctx.db.transaction(add) : add(ctx.db));""");

        assertThat(Workshop.outcomes(Workshop.atOnce(12, n -> admin.post(route, Map.of("inside", n % 2 == 0)))))
                .isEqualTo(Map.of("ok", 12L));
        assertThat(shop.values(NOTES, "count")).containsExactly("1", "2", "4", "12");
    }

    @Test
    void theyAreUnderTheCallersRules() {
        admin.patch("/api/table_definition/notes", Map.of("listRule", "count < 4", "updateRule", "count != 2"))
                .ok();
        String route = shop.route("""
                const notes = ctx.db.collection("notes");
                return Promise.all([
                  notes.getFirst("count = 4"),
                  notes.aggregate(),
                  notes.updateWhere("count != 2", {slug: "seen"}),
                  notes.updateWhere("id != null", {slug: "all"}),
                  notes.upsert({title: "red hen", slug: "taken"}, {onConflict: "title"}),
                  notes.deleteWhere("count = 99"),
                  ctx.db.collection("marks").search({query: "a"}),
                ].map(call => call.catch(error => error.code)));""");

        assertThat(TestServer.shared()
                        .newUser()
                        .client()
                        .inDatabase(shop.database)
                        .post(route, "{}")
                        .ok())
                .isEqualTo(
                        json(
                                "[null, {'items': [{'count()': 2}]}, {'affected': 1}, 'FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN', 'FORBIDDEN']"));
        assertThat(shop.values(NOTES, "slug")).containsExactly("seen", "a", "b");
    }

    @Test
    void aMistakeIsNamedAndChangesNothing() {
        Map<String, String> mistakes = new LinkedHashMap<>();
        for (String empty :
                List.of("", "' '", "null", "{}", "{id: undefined}", "{id: {_eq: undefined}}", "{_or: [{}, {id: 1}]}")) {
            mistakes.put("deleteWhere(" + empty + ")", "The filter is empty");
        }
        mistakes.put("updateWhere('', {count: 0})", "The filter is empty");
        mistakes.put("updateWhere('id = 1')", "the values to write");
        mistakes.put("upsert({slug: 'a'}, {onConflict: 'slug'})", "must name the fields of a unique key");
        mistakes.put("upsert({slug: 'a'}, {onConflict: 'title'})", "is in onConflict, so it needs a value");
        mistakes.put("aggregate({group: 'slug'})", "There is no option \"group\"");
        mistakes.put("search({query: 'a', limit: 0})", "\"limit\" must be");
        mistakes.put("search('a')", "what to search for");

        JsonNode messages = shop.run(mistakes.keySet().stream()
                        .map(call -> "await ctx.db.collection('notes')." + call
                                + ".catch(error => error.status + error.message)")
                        .collect(joining(",", "return [", "]")))
                .ok();

        assertThat(messages)
                .zipSatisfy(
                        mistakes.values(),
                        (message, part) ->
                                assertThat(message.asText()).startsWith("400").contains(part));
        assertThat(shop.values(NOTES, "count")).containsExactly("1", "2", "4");
    }

    private static JsonNode json(String text) {
        return Json.read(text.replace('\'', '"'));
    }
}
