package dev.plinth.e2e.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workbooks written by hand, so that they hold what other programs put in them. */
class WorkbookTest {
    private static final String STYLES = """
            <styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/><numFmt numFmtId="165" formatCode="[Red]0.0&quot; days&quot;"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="20"/></cellXfs></styleSheet>""";
    private static final String HEADER = "<row r='1'><c t='s'><v>0</v></c></row>";

    @Test
    void cellsReadAsTheyAreShown() throws IOException {
        TransferTable table = TransferTable.absent();
        String rows = "<row r='1'><c t='s'><v>0</v></c></row><row r='3'>"
                + IntStream.rangeClosed(1, 5)
                        .mapToObj(index -> "<c t='s'><v>" + index + "</v></c>")
                        .collect(joining())
                + "</row><row r='4'><c s='1'><v>45322</v></c><c s='2'><v>171</v></c><c s='3'><v>1.1000000000000001</v></c>"
                + "<c s='4'><v>0.5</v></c><c><f>1+1</f><v>2</v></c></row>";

        table.load(workbook(rows, "Report", "day", "zip", "length", "opens", "sum"), "create", true, "sheet", "data")
                .ok();

        assertThat(table.records("day,zip,length,opens,sum").toString()).isEqualTo("""
                [{"day":"2024-01-31","zip":"00171","length":1.1,"opens":"12:00:00","sum":2}]""");
    }

    @Test
    void readsTheSheetThatFitsTheTable() throws IOException {
        TransferTable table = TransferTable.of("n:int");

        JsonNode answer =
                table.load(workbook(HEADER + "<row><c><v>7</v></c></row>", "n")).ok();

        assertThat(table.values("n")).containsExactly("7");
        assertThat(answer.at("/warnings/0").asText()).contains("Only the sheet Data");
    }

    @Test
    void namesTheSheetsWhenTheOneAskedForIsMissing() throws IOException {
        TransferTable.of("n:int")
                .load(workbook(HEADER, "n"), "sheet", "Other")
                .expectError(400, "INVALID_FILE", "It has: Cover, Data");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<row><c r='FXSHRXW2'><v>1</v></c></row>",
                "<row><c t='s'><v>2000000000</v></c></row>",
                "<row><c>"
            })
    void refusesADamagedOne(String row) throws IOException {
        TransferTable.of("n:int").load(workbook(HEADER + row, "n")).expectError(400, "INVALID_FILE", "xlsx");
    }

    @Test
    void refusesOneThatUnpacksBeyondReason() throws IOException {
        TransferTable.of("n:int")
                .load(workbook(HEADER, "n", "x".repeat(40 << 20)))
                .expectError(413, "PAYLOAD_TOO_LARGE", "CSV");
    }

    private static byte[] workbook(String rows, String... texts) throws IOException {
        String type = "application/vnd.openxmlformats-officedocument.spreadsheetml.";
        Map<String, String> parts = Map.of(
                "[Content_Types].xml",
                "<Types><Override PartName='/xl/styles.xml' ContentType='" + type + "styles+xml'/>"
                        + "<Override PartName='/xl/sharedStrings.xml' ContentType='" + type
                        + "sharedStrings+xml'/></Types>",
                "xl/workbook.xml",
                "<workbook xmlns:r='http://schemas.openxmlformats.org/officeDocument/2006/relationships'>"
                        + "<sheets><sheet name='Cover' sheetId='2' r:id='s2' />"
                        + "<sheet name='Data' sheetId='1' r:id='s1'/></sheets></workbook>",
                "xl/_rels/workbook.xml.rels",
                "<Relationships><Relationship Id='s1' Target='worksheets/sheet1.xml'/>"
                        + "<Relationship Id='s2' Target='worksheets/sheet2.xml'/></Relationships>",
                "xl/worksheets/sheet2.xml",
                "<worksheet><sheetData><row><c t='inlineStr'><is><t>Cover</t></is></c></row></sheetData></worksheet>",
                "xl/styles.xml",
                STYLES,
                "xl/sharedStrings.xml",
                Stream.of(texts).collect(joining("</t></si><si><t>", "<sst><si><t>", "</t></si></sst>")),
                "xl/worksheets/sheet1.xml",
                "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, String> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
