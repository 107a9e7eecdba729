package dev.plinth.e2e.search;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Scratch;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class VectorFilesTest {
    private static final Client ADMIN = TestServer.shared().adminInNewDatabase();
    private static final byte[] FVECS = words(2, 0.1f, 1.5f, 2, -3f, 4f);
    private static final byte[] FBIN = words(2, 2, 0.1f, 1.5f, -3f, 4f);

    static Stream<byte[]> whole() {
        return Stream.of(FVECS, FBIN);
    }

    static Stream<Arguments> damaged() {
        return Stream.of(
                Arguments.of(Arrays.copyOf(FVECS, 21), "cut short"),
                Arguments.of(Arrays.copyOf(FBIN, 20), "promises 2 vectors"),
                Arguments.of(words(2, 0.1f, 1.5f, 3, 1f, 1f), "Line 2"),
                Arguments.of(words(2, 0.1f, 1.5f, 2, Float.NaN, 1f), "NaN"),
                Arguments.of(words(2, 0.1f, 1.5f, 2, 0f, 0f), "zeros"),
                Arguments.of(words(3, 0.1f, 1.5f, 1f), "2 dimensions, not 3"));
    }

    @ParameterizedTest
    @MethodSource("whole")
    void aFileMakesATableOfItsVectors(byte[] file) {
        SearchedTable table = new SearchedTable(ADMIN, Scratch.name("file"));
        ADMIN.post(table.path("/import?create=true"), file).ok();
        assertThat(table.search(Map.of("vector", List.of(0, 1), "fields", "id,embedding"))
                        .findValues("record"))
                .map(JsonNode::toString)
                .containsExactly("{\"id\":1,\"embedding\":[0.1,1.5]}", "{\"id\":2,\"embedding\":[-3.0,4.0]}");
    }

    @ParameterizedTest
    @MethodSource("damaged")
    void aDamagedFileIsRefusedWhole(byte[] file, String reason) {
        SearchedTable table = SearchedTable.create(
                ADMIN, Scratch.name("file"), "'columns':[{'name':'v','type':'vector','options':{'dimensions':2}}]");
        assertThat(ADMIN.post(table.path("/import"), file)
                        .expect(400)
                        .at("/message")
                        .asText())
                .contains(reason);
        assertThat(ADMIN.get(table.path("/records")).at("/totalItems").asInt()).isZero();
    }

    private static byte[] words(Number... numbers) {
        ByteBuffer bytes = ByteBuffer.allocate(numbers.length * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        Stream.of(numbers)
                .forEach(number ->
                        bytes.putInt(number instanceof Float real ? Float.floatToRawIntBits(real) : number.intValue()));
        return bytes.array();
    }
}
