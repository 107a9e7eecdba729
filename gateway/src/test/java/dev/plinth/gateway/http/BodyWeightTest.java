package dev.plinth.gateway.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.management.ThreadMXBean;
import dev.plinth.core.json.Json;
import dev.plinth.core.memory.HeapSize;
import io.vertx.core.buffer.Buffer;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BodyWeightTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @ParameterizedTest
    @ValueSource(
            strings = {"{}", "[]", "[[[[1]]]]", "{\"a\":1}", "{\"a\":1,\"b\":2}", "{\"a\":{\"a\":{\"a\":{\"a\":{}}}}}"})
    void noEstimateOfManyTinyValuesIsFarBelowTheHeapThatTheyTake(String item) {
        String body = "[" + String.join(",", Collections.nCopies(10_000, item)) + "]";
        JsonNode parsed = Json.read(body);
        long atLeast = heapOfContainers(parsed) * 3 / 4;

        assertThat(List.of(
                        new BodyWeight().add(Buffer.buffer(body)),
                        HeapSize.ofParsed(body),
                        HeapSize.ofParsed(body.getBytes(UTF_8)),
                        HeapSize.of(parsed)))
                .allSatisfy(estimate -> assertThat(estimate).isGreaterThan(atLeast));
    }

    /** A deep copy makes the arrays and objects again, and shares their keys and numbers. Its iterators add a sixth. */
    private static long heapOfContainers(JsonNode list) {
        List<JsonNode> copies = new ArrayList<>(list.size());
        list.deepCopy();
        long before = THREADS.getCurrentThreadAllocatedBytes();
        list.forEach(item -> copies.add(item.deepCopy()));
        long bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
        assertThat(copies).hasSameSizeAs(list);
        return bytes;
    }
}
