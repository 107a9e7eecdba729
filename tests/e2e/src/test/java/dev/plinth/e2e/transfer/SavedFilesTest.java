package dev.plinth.e2e.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.json.Json;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The same two rows, saved in many ways, are the same two records. */
class SavedFilesTest {
    private static final String CLEAN = "name,unitPrice,sold\nCafé,1234.5,2024-01-31\nTea,2.25,2024-03-04\n";
    private static final String FIELDS = "name,unitPrice,sold";
    private static final JsonNode RECORDS = Json.read("""
            [{"name":"Café","unitPrice":1234.5,"sold":"2024-01-31"},{"name":"Tea","unitPrice":2.25,"sold":"2024-03-04"}]""");

    static Stream<Arguments> sameRows() {
        return Stream.of(
                saved("clean", CLEAN),
                saved("byte-order mark", "\uFEFF" + CLEAN),
                Arguments.of("UTF-16 with a mark", CLEAN.getBytes(StandardCharsets.UTF_16)),
                Arguments.of(
                        "UTF-16 with none, and tabs", CLEAN.replace(',', '\t').getBytes(StandardCharsets.UTF_16LE)),
                Arguments.of("Windows-1252", CLEAN.getBytes(StandardCharsets.ISO_8859_1)),
                saved("old Mac line ends", CLEAN.replace('\n', '\r')),
                saved("a space after each comma", CLEAN.replace(",", ", ")),
                saved("Excel's separator line", "sep=|\n" + CLEAN.replace(',', '|')),
                saved(
                        "spaces around quotes",
                        CLEAN.replace(",", ", ")
                                .replace(" 1234.5", " \"1,234.5\"")
                                .replace(" 2.25", "\"2.25\"")),
                saved("JSON below a comment", "// prices\n" + RECORDS),
                saved("a title", "Price list\n" + CLEAN),
                saved("notes", "Exported,today\nBy,shop\n\n" + CLEAN),
                saved("empty rows and a last empty column", CLEAN.replace("\n", ",\n\n  \n,,,\n")),
                saved(
                        "semicolons, decimal commas and dotted dates",
                        "name;unitPrice;sold\nCafé;1.234,5;31.01.2024\nTea;2,25;04.03.2024"),
                saved("American", "name,unitPrice,sold\nCafé,\"1,234.5\",1/31/2024\nTea,2.25,3/4/2024"),
                saved("British", "name,unitPrice,sold\nCafé,1234.5,31/01/2024\nTea, 2.25 ,04/03/2024"),
                saved(
                        "month names",
                        "name,unitPrice,sold\nCafé,1\u00A0234.5,31-Jan-2024\nTea,2.25,\"March 4th, 2024\""),
                saved("a JSON array", RECORDS.toPrettyString()),
                saved("a list response", "{\"page\":1,\"items\":" + RECORDS + ",\"totalItems\":2}"),
                Arguments.of(
                        "JSON Lines in UTF-16",
                        (RECORDS.get(0) + "\r\n\r\n" + RECORDS.get(1)).getBytes(StandardCharsets.UTF_16)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource
    void sameRows(String how, byte[] file) {
        TransferTable made = TransferTable.absent();
        made.load(file, "create", true).ok();
        made.load(file).ok();

        assertThat(made.columns()).containsExactly("id:int", "name:text", "unitPrice:decimal", "sold:date");
        assertThat(made.records(FIELDS))
                .containsExactly(RECORDS.get(0), RECORDS.get(1), RECORDS.get(0), RECORDS.get(1));
    }

    @Test
    void headersNeedNotMatchInCaseOrSpaces() {
        TransferTable table = prices();
        table.load(CLEAN.replace(FIELDS, " NAME ,Unit price,Sold ")).ok();

        assertThat(table.records(FIELDS)).isEqualTo(RECORDS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sold      | 03/04/2024 | dateOrder | dmy   | 2024-04-03
            sold      | 03/04/2024 | dateOrder | mdy   | 2024-03-04
            sold      | 13/04/24   | dateOrder | ymd   | 2013-04-24
            unitPrice | 1,234      | decimal   | point | 1234
            unitPrice | 1.234      | decimal   | comma | 1234
            unitPrice | 1,234      | decimal   | comma | 1.234
            """)
    void whatIsAmbiguousIsRefusedWithTheOptionThatSettlesIt(
            String field, String cell, String option, String choice, String value) {
        TransferTable table = prices();
        String file = "name;" + field + "\nTea;" + cell;

        table.load(file).expectError(400, "INVALID_FILE", "Line 2, column 2", cell, option + "=" + choice);
        table.load(file, option, choice).ok();

        assertThat(table.values(field)).containsExactly(value);
    }

    @Test
    void textThatLooksLikeNumbersSaysNothingOfOtherColumns() {
        TransferTable table = prices();
        table.load("name,unitPrice\n\"1,5\",1.234").ok();

        assertThat(table.values("unitPrice")).containsExactly("1.234");
    }

    @ParameterizedTest
    @CsvSource({"windows-1251,Привет", "Shift_JIS,こんにちは", "GBK,你好世界"})
    void otherCodePagesMustBeNamed(String encoding, String text) {
        TransferTable table = prices();
        byte[] file = ("name\n" + text).getBytes(Charset.forName(encoding));

        table.load(file).expectError(400, "INVALID_FILE", "Line 2", "encoding=");
        table.load(file, "encoding", encoding).ok();

        assertThat(table.values("name")).containsExactly(text);
    }

    @Test
    void typesAreTheNarrowestThatLoseNothing() {
        TransferTable table = TransferTable.absent();
        JsonNode answer = table.load("""
                        id,Zip,Phone,Count,Big,Ratio,Open?,Seen at,2024,name,Name,Token
                        7,01234,+4930123,1,9007199254740993,1.5e-3,TRUE,1/31/2024 1:05 PM,N/A, a ,x,0193e9a0-0000-7000-8000-000000000001
                        7,99999,+4930124,-2,1,2,false,2/1/2024,5,b,y,
                        """, "create", true).ok();

        assertThat(table.columns())
                .containsExactly(
                        "id:int",
                        "id_2:int",
                        "Zip:text",
                        "Phone:text",
                        "Count:int",
                        "Big:bigint",
                        "Ratio:float",
                        "Open:boolean",
                        "Seen_at:datetime",
                        "column_2024:int",
                        "name:text",
                        "Name_2:text",
                        "Token:uuid");
        assertThat(
                        table.count(
                                "Zip = '01234' AND Big = 9007199254740993 AND Seen_at = '2024-01-31T13:05:00Z' AND column_2024 = null AND name = ' a '"))
                .isOne();
        assertThat(answer.path("warnings").toString()).contains("cannot be the key", "N/A");
    }

    @ParameterizedTest
    @CsvSource({"5,3,int", "b,a,varchar"})
    void theFilesOwnIdIsTheKeyWhenItCanBe(String first, String second, String type) {
        TransferTable table = TransferTable.absent();
        table.load("ID,n\n" + first + ",1\n" + second + ",2", "create", true).ok();

        assertThat(table.columns()).containsExactly("id:" + type, "n:int");
        assertThat(table.values("id")).containsExactly(second, first);
    }

    private static TransferTable prices() {
        return TransferTable.of("name:text", "unitPrice:decimal", "sold:date");
    }

    private static Arguments saved(String how, String text) {
        return Arguments.of(how, text.getBytes(UTF_8));
    }
}
