package dev.plinth.e2e.transfer;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.e2e.harness.Cli;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ImportTest {
    private static final String PARENT = """
            {"relations":[{"propertyName":"parent","type":"many-to-one","targetTable":"$self"}]}""";

    static Stream<Arguments> refusals() {
        return Stream.of(
                Arguments.of("", "INVALID_FILE", "empty"),
                Arguments.of("```csv\nn\n1\n```", "INVALID_FILE", "code fence"),
                Arguments.of("name,n\n\"a\nb\",1\nc,x", "INVALID_VALUE", "Line 4, column 2 (\"n\")"),
                Arguments.of("name,n\na,1\nb", "INVALID_FILE", "Line 3: The row has 1 cell,"),
                Arguments.of("name,n\na,1\nb,c,2", "INVALID_FILE", "Line 3: The row has 3 cells"),
                Arguments.of("n,name\n1,a\n2,\"open\n3,c", "INVALID_FILE", "Line 3, column 2"),
                Arguments.of("name,n\na\0,1", "INVALID_FILE", "Line 2"),
                Arguments.of("name,colour\na,red", "UNKNOWN_FIELD", "ignoreUnknown"),
                Arguments.of("name,NAME\na,b", "INVALID_FILE", "Column 2"),
                Arguments.of("name,n\n" + ",".repeat(20_000), "LIMIT_EXCEEDED", "Line 2"),
                Arguments.of("name\n\"" + "x".repeat(17 << 20), "LIMIT_EXCEEDED", "Line 2: The row is longer"),
                Arguments.of("{\"n\":1}\n{\"n\":}", "INVALID_FILE", "Line 2, column 6"),
                Arguments.of("[{\"n\":1},\n2]", "INVALID_FILE", "Line 2"),
                Arguments.of("[{\"n\":1}", "INVALID_FILE", "Malformed JSON"),
                Arguments.of("{\"n\":" + "[".repeat(500), "INVALID_FILE", "nesting"),
                Arguments.of("{\"n\":1e999999999}", "INVALID_VALUE", "Line 1"),
                Arguments.of("{\"name\":1e2147483648}", "INVALID_VALUE", "Line 1"),
                Arguments.of("{\"n\":1e2147483648}", "INVALID_VALUE", "Line 1"),
                Arguments.of("PK\3\4 and no more", "INVALID_FILE", "xlsx"));
    }

    @ParameterizedTest(name = "{2}")
    @MethodSource
    void refusals(String file, String code, String message) {
        TransferTable table = TransferTable.of("name:text", "n:int");

        table.load(file).expectError(400, code, message);

        assertThat(table.count("")).isZero();
    }

    @ParameterizedTest
    @CsvSource({"'7,', UNIQUE_VIOLATION, 1", "'9000,9999', FOREIGN_KEY_VIOLATION, 2"})
    void theDatabasesRefusalNamesItsLineAndNothingIsKept(String badRow, String code, int column) {
        TransferTable table = TransferTable.absent().create(PARENT);
        String file =
                "id,parent\n" + rows(1, 2_100, id -> id + ",") + badRow + "\n" + rows(2_101, 2_200, id -> id + ",");

        Response answer = table.load(file).expectError(409, code, "Line 2102, column " + column);

        assertThat(answer.at("/details/line").asInt()).isEqualTo(2_102);
        assertThat(table.count("")).isZero();
    }

    @Test
    void aTableMadeForARefusedFileIsGone() {
        TransferTable table = TransferTable.absent();

        table.load("day\n03/04/2024", "create", true).expectError(400, "INVALID_FILE", "dateOrder");

        table.client().get(table.path("records")).expect(404);
    }

    @Test
    void aParentMayComeLaterAndIdsGoOnAfterwards() {
        TransferTable table = TransferTable.absent().create(PARENT);

        table.load("id,parentId\n" + rows(1, 4_500, id -> id + "," + (id % 4_500 + 1)))
                .ok();

        assertThat(table.count("parent = null")).isZero();
        assertThat(table.count("id = 2000 AND parent.parent = 2002")).isOne();
        assertThat(table.add("{}").path("id").asInt()).isEqualTo(4_501);
    }

    @Test
    void updatesByKeyOnlyTheColumnsGiven() {
        TransferTable table = TransferTable.of("name:text", "n:int");
        table.load("name,n\na,1\nb,2").ok();

        table.load("n\n5", "onConflict", "update").expectError(400, "INVALID_FILE", "column for id");
        table.load("id,n,note\n2,20,x\n9,90,y", "onConflict", "update", "ignoreUnknown", true)
                .ok();

        assertThat(table.values("n")).containsExactly("1", "20", "90");
        assertThat(table.values("name")).containsExactly("a", "b", "null");
    }

    @Test
    void rulesHoldForEveryRow() {
        TestServer server = TestServer.shared();
        Client user = server.newUser().client();
        TransferTable closed = TransferTable.of("n:int");
        TransferTable open =
                TransferTable.absent().create("{\"createRule\":\"n < 10\",\"listRule\":\"n > 1\"}", "n:int");

        closed.as(server.anonymous()).load("n\n1").expect(401);
        closed.as(user).load("n\n1").expect(403);
        closed.as(user).export().expect(403);
        TransferTable.absent().as(user).load("n\n1", "create", true).expect(403);
        open.as(user).load("n\n1\n50\n2").expectError(403, "FORBIDDEN", "Line 3", "createRule");
        open.as(user).load("n\n1\n2").ok();

        assertThat(open.values("n")).containsExactly("1", "2");
        assertThat(open.as(user).export("fields", "n").text()).isEqualTo("n\r\n2\r\n");
    }

    @Test
    void theCommandsImportAndExport() throws IOException {
        Cli cli = TestServer.shared().cli();
        String table = Scratch.name("files");
        Path file = Scratch.file("days.csv", "day;n\n03/04/2024;1\n");
        Path output = Scratch.file("days.jsonl", "earlier");

        cli.run("import", table, file, "--create").expectFailure("Line 2, column 1", "dateOrder=dmy");
        cli.run("export", table, "-o", output).expectFailure("no table");
        assertThat(output).hasContent("earlier");
        assertThat(cli.run("import", table, file, "--create", "--date-order", "dmy")
                        .expectSuccess()
                        .out())
                .contains("Imported 1 row");
        cli.run("export", table, "-o", output, "--fields", "day").expectSuccess();

        assertThat(Files.readString(output)).isEqualTo("{\"day\":\"2024-04-03\"}\n");
        assertThat(cli.run("export", table, "--fields", "n,id").expectSuccess().out())
                .isEqualTo("n,id\r\n1,1\r\n");
    }

    private static String rows(int first, int last, IntFunction<String> row) {
        return IntStream.rangeClosed(first, last).mapToObj(row).collect(joining("\n", "", "\n"));
    }
}
