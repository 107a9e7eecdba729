package dev.plinth.e2e.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.plinth.core.json.Json;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportTest {
    private static final String DEFINITION = """
            {"columns":[
               {"name":"labels","type":"array-select","options":["a,b","c"]},
               {"name":"vector","type":"vector","options":{"dimensions":2}},
               {"name":"secret","type":"text","isEncrypted":true},
               {"name":"mood","type":"text","defaultValue":"fine"}],
             "relations":[
               {"propertyName":"parent","type":"many-to-one","targetTable":"$self"},
               {"propertyName":"friends","type":"many-to-many","targetTable":"$self"}]}""";
    private static final String[] COLUMNS = {
        "text:text", "big:bigint", "exact:decimal", "real:float", "flag:boolean", "day:date", "at:datetime", "data:json"
    };
    private static final List<String> TEXTS = List.of(
            "",
            " ",
            " padded ",
            "=1+1",
            "'=1+1",
            "''-x",
            "'plain",
            "+49 30",
            "@home",
            "\t=x",
            "a,b;c|d\te",
            "\"quoted\"",
            "line\r\nbreak\r",
            "null",
            "N/A",
            "007",
            "1,5",
            "03/04/2024",
            "_x000D_",
            "\u0001\u001B[0m",
            "e\u0301 👩‍💻 \uFFFD\uFFFF",
            "<&>");
    private static final String EXTREMES = """
            [{"big":9223372036854775807,"exact":123456789123456789.123456789,"real":0.30000000000000004,"flag":true,
              "day":"0001-01-01","at":"2024-12-31T23:59:59.999999Z","data":{"n":9007199254740993,"s":"=x"},
              "labels":["a,b","c"],"vector":[0.1,-2e-30],"secret":"hush","mood":null},
             {"big":-9007199254740993,"exact":1.230,"real":-1.5e300,"flag":false,"day":"2024-02-29",
              "at":"2024-03-04T05:06:07.089Z","data":"123","labels":[]},
             {"exact":0.0000001,"real":1.234,"day":"1900-02-28","at":"9999-12-31T23:59:59.999Z","data":-5},
             {"data":""}, {"data":[]}, {"data":false}]""";

    private static TransferTable source;

    @BeforeAll
    static void fill() {
        source = TransferTable.absent().create(DEFINITION, COLUMNS);
        Json.read(EXTREMES).forEach(source::add);
        TEXTS.forEach(text -> source.add(Json.object().put("text", text)));
        source.client()
                .patch(source.path("records/1"), "{\"parent\":20,\"friends\":[2,21]}")
                .ok();
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "tsv", "json", "jsonl", "xlsx"})
    void importsBackUnchanged(String format) {
        TransferTable copy = TransferTable.absent().create(DEFINITION, COLUMNS);

        JsonNode answer =
                copy.load(source.export("format", format).expect(200).bytes()).ok();

        assertThat(answer.path("warnings")).isEmpty();
        assertThat(copy.records("*,vector").toPrettyString())
                .isEqualTo(source.records("*,vector").toPrettyString());
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "tsv", "jsonl", "xlsx"})
    void anyTextComesBackFromAnyPage(String format) {
        Random random = new Random(5);
        int[] alphabet = "'=+-@ \t\r\n\",;|\\_xA0é😀".codePoints().toArray();
        ArrayNode records = Json.array();
        for (int row = 0; row < 1_500; row++) {
            int[] picked = random.ints(random.nextInt(8), 0, alphabet.length)
                    .map(index -> alphabet[index])
                    .toArray();
            records.addObject().put("text", new String(picked, 0, picked.length));
        }
        TransferTable original = TransferTable.of("text:text");
        TransferTable copy = TransferTable.of("text:text");
        original.load(records.toString()).ok();

        copy.load(original.export("format", format).bytes()).ok();

        assertThat(copy.records("text")).isEqualTo(records);
    }

    @Test
    void noTextBeginsAsAFormula() {
        Response file =
                source.export("fields", "text,big", "filter", "text IN ('=1+1', '@home') OR big < 0", "sort", "-text");

        assertThat(file.text()).isEqualTo("text,big\r\n'@home,\r\n'=1+1,\r\n,-9007199254740993\r\n");
        assertThat(file.header("content-disposition").orElseThrow())
                .startsWith("attachment; filename=\"" + source.name() + ".csv\"");
    }

    @Test
    void onlyJsonGivesBigNumbersAsTextWhenAsked() {
        Client asking = source.client().withHeader("Prefer", "big-numbers=string");
        String path =
                Client.path("/api/collections/" + source.name() + "/export", "fields", "big", "filter", "big < 0");

        assertThat(asking.get(path, "format", "jsonl").text()).isEqualTo("{\"big\":\"-9007199254740993\"}\n");
        assertThat(asking.get(path, "format", "csv").text()).isEqualTo("big\r\n-9007199254740993\r\n");
    }

    @Test
    void fieldsMayReachThroughToOneRelations() {
        assertThat(source.export("fields", "parent.id,friends,id", "filter", "id <= 2")
                        .text())
                .isEqualTo("parent.id,friends,id\r\n20,\"[2,21]\",1\r\n,[],2\r\n");
    }

    @Test
    void refusesWithAStatusBeforeTheFileBegins() {
        TransferTable table = TransferTable.of("text:text");
        table.add(Json.object().put("text", "x".repeat(40_000)));

        table.export("format", "xlsx").expectError(400, "LIMIT_EXCEEDED", "Record 1", "text");
        source.export("format", "pdf").expectError(400, "INVALID_REQUEST", "csv");
        source.export("fields", "nothing").expectError(400, "UNKNOWN_FIELD");
        source.export("sort", "nothing").expectError(400, "UNKNOWN_FIELD");
        source.export("filter", "nothing = 1").expectError(400, "UNKNOWN_FIELD");
        source.export("fields", "friends.id").expectError(400, "INVALID_REQUEST", "many records");
    }
}
