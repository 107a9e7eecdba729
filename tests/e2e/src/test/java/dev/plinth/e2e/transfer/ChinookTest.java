package dev.plinth.e2e.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Chinook;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.database.TestStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The Chinook music shop, from its schema file and CSV files to answers that SQLite gave for the same data. */
@Tag(TestStore.EVERY_STORE)
class ChinookTest {

    @Test
    void importsAndGivesEveryAnswerAlsoAfterRestart() throws IOException {
        Path data = DataSets.require("chinook");
        try (TestServer server = TestServer.create()
                .withSchemaFile("snapshot.json", Files.readString(data.resolve("snapshot.json")))
                .start()) {
            long imported = 0;
            for (String table : Chinook.TABLES) {
                byte[] file = Files.readAllBytes(data.resolve(table + ".csv"));
                imported += new TransferTable(server.admin(), table)
                        .load(file)
                        .ok()
                        .path("imported")
                        .asLong();
            }
            assertThat(imported).isEqualTo(15_607);
            checkAnswers(server, data);

            server.restart();

            checkAnswers(server, data);
            assertThat(new TransferTable(server.admin(), "Artist")
                            .add("{\"Name\":\"New\"}")
                            .path("ArtistId")
                            .asInt())
                    .isEqualTo(276);
        }
    }

    private static void checkAnswers(TestServer server, Path data) throws IOException {
        assertThat(Chinook.ANSWER
                        .matcher(Files.readString(data.resolve("ANSWERS.md")))
                        .results())
                .hasSize(11)
                .allSatisfy(
                        answer -> assertThat(new TransferTable(server.admin(), answer.group(1)).count(answer.group(2)))
                                .as(answer.group())
                                .isEqualTo(Long.parseLong(answer.group(3))));
        assertThat(totals(server, "").at("/0/sum(Total)").decimalValue()).isEqualByComparingTo("2328.60");
        assertThat(totals(server, "BillingCountry")
                        .valueStream()
                        .limit(3)
                        .map(group -> group.path("BillingCountry").asText() + " "
                                + group.path("sum(Total)").decimalValue()))
                .containsExactly("USA 523.06", "Canada 303.96", "France 195.10");
    }

    private static JsonNode totals(TestServer server, String groupBy) {
        return server.admin()
                .get(
                        "/api/collections/Invoice/aggregate",
                        "groupBy",
                        groupBy,
                        "aggregate",
                        "sum(Total)",
                        "sort",
                        "-sum(Total)")
                .ok()
                .path("items");
    }
}
