package dev.plinth.e2e.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.json.Json;
import dev.plinth.testkit.DataSets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublicFilesTest {
    @Test
    void weatherReadingsNeedNoOption() throws IOException {
        byte[] file = Files.readAllBytes(DataSets.require("jena-weather").resolve("mpi_roof.csv"));
        TransferTable table = TransferTable.absent();

        assertThat(table.load(file, "create", true).ok().path("imported").asInt())
                .isEqualTo(19_132);

        assertThat(table.columns())
                .hasSize(23)
                .contains("id:int", "Date_Time:datetime", "T_degC:decimal", "SWDR_W_m2:decimal");
        assertThat(table.client().get("/api/table_definition/" + table.name()).text())
                .contains("PAR (µmol/m²/s)");
        assertThat(table.count("id = 1 AND Date_Time = '2024-06-09T11:40:00Z' AND p_mbar = 982.81"))
                .isOne();
        assertThat(table.count("Date_Time >= '2024-06-09' AND Date_Time < '2024-10-21'"))
                .isEqualTo(19_132);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "comma_in_quotes",
                "empty",
                "empty_crlf",
                "escaped_quotes",
                "json",
                "newlines",
                "newlines_crlf",
                "quotes_and_newlines",
                "simple",
                "simple_crlf",
                "utf8"
            })
    void csvSpectrum(String name) throws IOException {
        Path data = DataSets.require("csv-spectrum");
        JsonNode expected = Json.read(Files.readString(data.resolve("json", name + ".json")));

        check(data.resolve("csvs", name + ".csv"), expected.valueStream().toList());
    }

    @ParameterizedTest
    @CsvSource({
        "test001,test001",
        "test005,test005",
        "test006,test006",
        "test007,test007",
        "test008,test008",
        "test009,test009",
        "test010,test010",
        "countries,test028"
    })
    void csvOnTheWeb(String file, String answer) throws IOException {
        Path data = DataSets.require("csvw");
        JsonNode rows =
                Json.read(Files.readString(data.resolve(answer + ".json"))).at("/tables/0/row");

        check(
                data.resolve(file + ".csv"),
                rows.valueStream().map(row -> row.at("/describes/0")).toList());
    }

    /** The expected values are text, so they are compared in a table of text; a table is also made from the file. */
    private static void check(Path file, List<JsonNode> expected) throws IOException {
        List<String> headers = expected.stream()
                .flatMap(JsonNode::propertyStream)
                .map(Map.Entry::getKey)
                .distinct()
                .toList();
        TransferTable table = TransferTable.absent();
        ArrayNode columns = Json.array();
        columns.addObject()
                .put("name", "position")
                .put("type", "int")
                .put("isPrimary", true)
                .put("isGenerated", true);
        headers.forEach(header -> columns.addObject().put("name", field(header)).put("type", "text"));
        table.client()
                .post(
                        "/api/table_definition",
                        Json.object().put("name", table.name()).set("columns", columns))
                .ok();

        table.load(Files.readAllBytes(file)).ok();

        JsonNode records = table.records("*");
        for (String header : headers) {
            assertThat(records.valueStream()
                            .map(record -> record.path(field(header)).textValue()))
                    .containsExactlyElementsOf(expected.stream()
                            .map(row -> row.path(header).textValue())
                            .toList());
        }
        assertThat(TransferTable.absent()
                        .load(Files.readAllBytes(file), "create", true)
                        .ok()
                        .path("imported")
                        .asInt())
                .isEqualTo(expected.size());
    }

    private static String field(String header) {
        return header.replace(' ', '_');
    }
}
