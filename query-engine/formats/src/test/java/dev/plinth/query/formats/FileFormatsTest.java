package dev.plinth.query.formats;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.contract.transfer.FileHints;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.schema.ValueKind;
import dev.plinth.core.settings.Limits;
import dev.plinth.query.formats.read.FileOpener;
import dev.plinth.query.formats.read.TabularFile;
import dev.plinth.query.formats.read.Warnings;
import dev.plinth.query.formats.write.DelimitedWriter;
import dev.plinth.query.formats.write.ExportColumn;
import dev.plinth.query.formats.write.JsonWriter;
import dev.plinth.query.formats.write.RowWriter;
import dev.plinth.query.formats.write.WorkbookWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Files as people save them, and files as Plinth writes them, are read to the same cells. */
class FileFormatsTest {
    private static final List<ExportColumn> COLUMNS = List.of(
            new ExportColumn("name", JsonPointer.empty(), ValueKind.TEXT),
            new ExportColumn("note", JsonPointer.empty(), ValueKind.TEXT));
    private static final List<List<String>> TOWNS =
            List.of(List.of("Zürich", "by a lake"), List.of("Besançon", "on a river"));

    enum Format {
        CSV,
        TSV,
        JSON,
        JSON_LINES,
        XLSX
    }

    static Stream<byte[]> savedFiles() {
        String csv = "name,note\nZürich,by a lake\nBesançon,on a river\n";
        String lines = "{\"name\":\"Zürich\",\"note\":\"by a lake\"}\n{\"name\":\"Besançon\",\"note\":\"on a river\"}";
        return Stream.of(
                csv.getBytes(UTF_8),
                ("\uFEFF" + csv.replace("\n", "\r\n")).getBytes(UTF_8),
                csv.replace('\n', '\r').strip().getBytes(UTF_8),
                csv.replace(',', ';').getBytes(Charset.forName("windows-1252")),
                ("\uFEFF" + csv.replace(',', '\t')).getBytes(UTF_16LE),
                ("sep=|\n" + csv.replace(',', '|')).getBytes(UTF_8),
                ("Towns that we visited\n\n" + csv + "\n,\n").getBytes(UTF_8),
                lines.getBytes(UTF_8),
                ("{\"page\": 1, \"items\": [" + lines.replace('\n', ',') + "]}").getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedFiles")
    void aSavedFileReadsLikeACleanOne(byte[] file) throws IOException {
        assertThat(read(file)).isEqualTo(TOWNS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            %PDF-1.7                    | a PDF
            ```csv/name,note/a,b/```    | Markdown code fence
            name,note/a,b/c,"never ends | Line 3
            {"name":"a"}/{"name":}      | Line 2
            """)
    void anUnreadableFileIsRefusedWithTheReason(String lines, String reason) {
        assertThatThrownBy(() -> read(lines.replace('/', '\n').getBytes(UTF_8)))
                .isInstanceOf(PlinthException.class)
                .hasMessageContaining(reason);
    }

    @Property(seed = "1", tries = 300)
    void whatIsWrittenIsReadBack(@ForAll Format format, @ForAll("awkwardTexts") @Size(min = 1) List<String> texts)
            throws IOException {
        List<List<String>> rows =
                texts.stream().map(text -> List.of("row", text)).toList();

        assertThat(read(write(format, rows))).isEqualTo(rows);
    }

    @Provide
    Arbitrary<List<String>> awkwardTexts() {
        return Arbitraries.of(
                        ",", ";", "\t", "\"", "'", "\n", "\r\n", " ", "=", "-", "@", "é", "😀", "_x000D_", "<", "&",
                        "1", "a")
                .list()
                .ofMinSize(1)
                .ofMaxSize(5)
                .map(parts -> String.join("", parts) + "z")
                .list()
                .ofMaxSize(5);
    }

    @Test
    void textThatASpreadsheetWouldRunIsWrittenAsText() throws IOException {
        assertThat(new String(write(Format.CSV, List.of(List.of("=1+1", "@home"))), UTF_8))
                .isEqualTo("name,note\r\n'=1+1,'@home\r\n");
    }

    private static byte[] write(Format format, List<List<String>> rows) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        RowWriter writer = switch (format) {
            case CSV -> new DelimitedWriter(COLUMNS, ',', out);
            case TSV -> new DelimitedWriter(COLUMNS, '\t', out);
            case JSON -> new JsonWriter(COLUMNS, true, out);
            case JSON_LINES -> new JsonWriter(COLUMNS, false, out);
            case XLSX -> new WorkbookWriter(COLUMNS, "towns", out);
        };
        for (List<String> row : rows) {
            writer.write(row.stream().<JsonNode>map(TextNode::valueOf).toList());
        }
        writer.finish();
        return out.toByteArray();
    }

    private static List<List<String>> read(byte[] content) throws IOException {
        Path path = Files.write(Files.createTempFile("plinth-format", null), content);
        try {
            TabularFile file = new FileOpener(
                            FileHints.NONE, Limits.DEFAULT, Set.of("name", "note")::contains, "vector", new Warnings())
                    .open(path);
            List<List<String>> rows = new ArrayList<>();
            file.read(row -> rows.add(row.cells().stream().map(JsonNode::asText).toList()));
            assertThat(file.headers()).containsExactly("name", "note");
            return rows;
        } finally {
            Files.delete(path);
        }
    }
}
