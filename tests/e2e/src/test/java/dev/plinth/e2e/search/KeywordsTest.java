package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeywordsTest {
    private static final Client ADMIN = TestServer.shared().adminInNewDatabase();
    private static final SearchedTable ENGLISH =
            table("english", "The quick brown fox. Café society.", "A brown and quick dog", "Nothing here");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            english  | Running shoes         | Walking boots      | RUNS
            english  | un café noir          | un thé vert        | cafe
            english  | Her résumé            | A cover letter     | resume
            english  | Songs by Beyonce      | Songs by others    | Beyoncé
            german   | Die alten Häuser      | Der neue Wagen     | haus
            russian  | Интересные книги      | Новый фильм        | книга
            french   | L'amour des chevaux   | La mer             | cheval
            turkish  | İSTANBUL'da           | Ankara             | istanbul
            chinese  | 我喜欢北京的天气        | 上海是一个大城市     | 北京
            japanese | 東京の大学に行きます     | 京都は美しい        | 東京
            korean   | 서울에서 공부합니다      | 부산은 바다          | 서울
            thai     | ฉันชอบกินข้าว            | วันนี้อากาศดี          | ข้าว
            simple   | To be or not          | Something else     | ＢＥ
            """)
    void eachLanguageFindsTheFormsOfAWord(String language, String wanted, String other, String query) {
        JsonNode found = table(language, other, wanted).search(Map.of("query", query, "highlight", true));
        assertThat(SearchedTable.ids(found)).containsExactly(2);
        assertThat(found.at("/results/0/highlights/body").asText()).contains("<mark>");
    }

    @Test
    void aPhraseKeepsItsOrder() {
        assertThat(SearchedTable.ids(ENGLISH.search(Map.of("query", "quick brown"))))
                .containsExactlyInAnyOrder(1, 2);
        JsonNode found = ENGLISH.search(Map.of("query", "\"quick brown\"", "highlight", true));
        assertThat(SearchedTable.ids(found)).containsExactly(1);
        assertThat(found.at("/results/0/highlights/body").asText()).startsWith("The <mark>quick");
    }

    @Property(tries = 60, seed = "7")
    void noQueryIsMalformed(@ForAll("queries") String query) {
        ENGLISH.admin()
                .post(ENGLISH.path("/search"), Map.of("query", query, "highlight", true))
                .expect(200);
        ENGLISH.admin().get(ENGLISH.path("/records"), "search", query).expect(200);
    }

    @Provide
    Arbitrary<String> queries() {
        return Arbitraries.of(
                        "\"",
                        "“",
                        "fox",
                        " ",
                        "the",
                        "AND",
                        "*",
                        "~",
                        "(",
                        "body:",
                        "\\",
                        "/[a-/",
                        "^2",
                        "-",
                        "\0",
                        "😀",
                        "é",
                        "x".repeat(300))
                .list()
                .ofMaxSize(12)
                .map(parts -> String.join("", parts));
    }

    @Test
    void tooManyWordsAreRefused() {
        ENGLISH.admin()
                .post(ENGLISH.path("/search"), Map.of("query", "fox ".repeat(1_500)))
                .expectError(400, "LIMIT_EXCEEDED", "words");
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aHugeQueryIsRefusedUnread(int shards) {
        SearchedTable table = SearchedTable.create(
                ADMIN,
                Scratch.name("texts"),
                "'columns':[{'name':'body','type':'text'}],'search':{'fields':['body'],'shards':" + shards + "}");
        String query = "the ".repeat(6_000);
        ADMIN.post(table.path("/search"), Map.of("query", query)).expectError(400, "LIMIT_EXCEEDED", "characters");
        ADMIN.get(table.path("/records"), "search", query).expectError(400, "LIMIT_EXCEEDED", "characters");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\u0301\u0323", "\uFF9E\u0334", "\uD834\uDD6D\uD834\uDD65"})
    void endlessCombiningMarksAreRefusedAndManyHoldUpNoSearch(String marks) {
        SearchedTable table = table("english", ("a" + marks.repeat(250)).repeat(50) + " fox", "owl");
        String endless = "a" + marks.repeat(200_000);

        assertThat(SearchedTable.ids(table.search(Map.of("query", "fox")))).containsExactly(1);
        ADMIN.post(table.path("/records"), Map.of("body", endless))
                .expectError(400, "INVALID_VALUE", "combining marks");
        ADMIN.post(table.path("/import"), List.of(Map.of("id", endless))).expect(400);
        ADMIN.post(table.path("/import"), List.of(Map.of(endless.substring(0, 20_001), "fox")))
                .expect(400);
    }

    @Test
    void theIndexFollowsWritesAndRenames() {
        SearchedTable table = table("english", "red apples", "green pears");
        table.admin()
                .patch(table.path("/records/1"), Map.of("body", "yellow pears"))
                .ok();
        table.delete(IntStream.of(2));
        table.rename("body", "content");
        assertThat(SearchedTable.ids(table.search(Map.of("query", "pear apple"))))
                .containsExactly(1);
        assertThat(table.search(Map.of("query", "apple")).path("count").asInt()).isZero();
        assertThat(table.status().at("/indexes/0/fields/0").asText()).isEqualTo("content");
    }

    @Test
    void tablesAreMergedOnOneScale() {
        SearchedTable other = table("english", "fox fox", "a fox among very many other animals of the wood", "owl");
        JsonNode found = ADMIN.post(
                        "/api/search", Map.of("collections", List.of(ENGLISH.name(), other.name()), "query", "fox"))
                .ok();
        assertThat(found.findValuesAsText("collection"))
                .containsExactlyInAnyOrder(ENGLISH.name(), other.name(), other.name());
        assertThat(found.findValues("score").stream().map(JsonNode::asDouble).toList())
                .isSortedAccordingTo(Comparator.reverseOrder())
                .allMatch(score -> score > 0 && score < 1);
    }

    private static SearchedTable table(String language, String... texts) {
        SearchedTable table = SearchedTable.create(
                ADMIN,
                Scratch.name("texts"),
                "'columns':[{'name':'body','type':'text'}],'search':{'fields':['body'],'language':'" + language + "'}");
        table.load(IntStream.range(0, texts.length)
                .mapToObj(row -> Map.of("id", row + 1, "body", texts[row]))
                .toList());
        return table;
    }
}
