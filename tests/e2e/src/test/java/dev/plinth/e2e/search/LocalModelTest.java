package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LocalModelTest {
    private static final TestServer SERVER = TestServer.shared();

    @Test
    void aTextColumnIsSearchedByMeaning() {
        SearchedTable table = SearchedTable.create(SERVER, """
                'columns':[{'name':'body','type':'text'},{'name':'v','type':'vector','options':{'embed':{'from':['body']}}}]""");
        String filler = "The committee met and approved the minutes of the last meeting. ".repeat(20);
        table.load(List.of(
                Map.of("id", 1, "body", "A kitten sleeps on the sofa"),
                Map.of("id", 2, "body", "Shares fell as interest rates rose"),
                Map.of("id", 3, "body", filler),
                Map.of("id", 4, "body", filler + "The volcano erupted and lava flowed into the sea. ".repeat(10))));
        table.awaitReady();
        assertThat(SearchedTable.ids(table.search(Map.of("text", "stock market"))))
                .startsWith(2);
        assertThat(SearchedTable.ids(table.search(Map.of("text", "magma"))))
                .as("the end of a long text counts")
                .startsWith(4);

        table.rename("body", "content");
        table.load(List.of(Map.of("id", 1, "content", " "), Map.of("id", 2, "content", "Our cat purrs")));
        table.awaitReady();
        assertThat(SearchedTable.ids(table.search(Map.of("text", "kitten"))))
                .startsWith(2)
                .doesNotContain(1);
    }

    @Test
    void embeddingsAnswerAsOpenAisDo() {
        Client user = SERVER.newUser().client();
        JsonNode floats = user.post("/v1/embeddings", Map.of("model", "local", "input", List.of("one", "two")))
                .ok();
        assertThat(floats.path("object").asText()).isEqualTo("list");
        assertThat(floats.at("/data/1/index").asInt()).isEqualTo(1);
        assertThat(floats.at("/data/1/embedding")).hasSize(384);
        assertThat(floats.at("/usage/total_tokens").asInt()).isPositive();
        String packed = user.post("/v1/embeddings", Map.of("input", "two", "encoding_format", "base64"))
                .at("/data/0/embedding")
                .asText();
        assertThat(Floats.unpack(Base64.getDecoder().decode(packed)).values()[0])
                .isEqualTo(floats.at("/data/1/embedding/0").floatValue());
        assertThat(user.post("/v1/embeddings", Map.of("model", "other", "input", "x"))
                        .expect(400)
                        .at("/error/message")
                        .asText())
                .contains("EMBEDDING_URL");
        user.post("/v1/embeddings", Map.of("input", List.of(1, 2))).expectError(400, "INVALID_REQUEST", "input");
        user.post("/v1/embeddings", Map.of("input", " ")).expectError(400, "INVALID_VALUE", "blank");
        assertThat(user.post("/v1/embeddings", Map.of("input", "\u0001")).status())
                .isIn(200, 400);
    }
}
