package dev.plinth.e2e.deploy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.plinth.testkit.DataSets;
import dev.plinth.testkit.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What {@code kubectl kustomize} makes of a folder of {@code k8s/}. */
record Manifests(List<JsonNode> objects) {
    private static final Path NO_CLUSTER = Scratch.file("kubeconfig", "");

    /** Without a kubectl that is new enough, the test is skipped. */
    static Manifests render(String folder) throws IOException, InterruptedException {
        assumeTrue(hasKustomize(), "It needs kubectl 1.27 or later on the PATH");
        String yaml = kubectl(
                "kustomize", DataSets.checkout().resolve("k8s").resolve(folder).toString());
        return new Manifests(new YAMLMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(yaml)
                .readAll());
    }

    List<JsonNode> ofKind(String... kinds) {
        return objects.stream()
                .filter(object -> List.of(kinds).contains(object.path("kind").asText()))
                .toList();
    }

    List<JsonNode> workloads() {
        return ofKind("Deployment", "StatefulSet");
    }

    JsonNode named(String kind, String name) {
        return ofKind(kind).stream()
                .filter(object -> object.at("/metadata/name").asText().equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError("There is no " + kind + " named " + name));
    }

    private static boolean hasKustomize() throws InterruptedException {
        try {
            return Pattern.compile("Kustomize Version: v[5-9]")
                    .matcher(kubectl("version", "--client"))
                    .find();
        } catch (IOException notInstalled) {
            return false;
        }
    }

    private static String kubectl(String... arguments) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder(Stream.concat(Stream.of("kubectl"), Stream.of(arguments))
                        .toList())
                .redirectErrorStream(true);
        builder.environment().put("KUBECONFIG", NO_CLUSTER.toString());
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
