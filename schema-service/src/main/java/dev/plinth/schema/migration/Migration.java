package dev.plinth.schema.migration;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import com.fasterxml.jackson.dataformat.yaml.YAMLGenerator;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.schema.document.DocumentNode;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.util.Comparator;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;

/**
 * A versioned migration: the way up, and the way back down, each as {@link MigrationScript} reads it.
 *
 * @param yaml as its author wrote it, comments and all
 */
record Migration(String version, String name, JsonNode up, JsonNode down, String yaml) {
    static final Comparator<String> VERSION_ORDER =
            Comparator.<String, BigInteger>comparing(BigInteger::new).thenComparing(Comparator.naturalOrder());

    private static final int FORMAT = 1;
    private static final Pattern VERSION = Pattern.compile("\\d{1,20}");
    private static final ObjectMapper YAML = mapper();

    static Migration of(String version, String name, JsonNode up, JsonNode down) {
        ObjectNode json =
                Json.object().put("format", FORMAT).put("version", version).put("name", name);
        json.set("up", up);
        json.set("down", down);
        try {
            return parse(YAML.writeValueAsString(json), _ -> {});
        } catch (JsonProcessingException unwritable) {
            throw new UncheckedIOException(unwritable);
        }
    }

    /** Refuses what is malformed. Whether it fits a schema shows only when it is applied. */
    static Migration parse(String yaml, Consumer<String> warnings) {
        DocumentNode input = DocumentNode.of(tree(yaml), warnings);
        input.warnOfKeysBeyond(Set.of("format", "version", "name", "up", "down"));
        if (requireNonNullElse(input.get("format").integerOrNull(1, Integer.MAX_VALUE), FORMAT) != FORMAT) {
            throw input.get("format").mistake("this Plinth reads format " + FORMAT + "; upgrade it");
        }
        String version = input.get("version").json().asText();
        if (!VERSION.matcher(version).matches()) {
            throw input.get("version").expected("1 to 20 digits, such as \"20260131093000\"");
        }
        MigrationScript.check(input.get("up"));
        MigrationScript.check(input.get("down"));
        return new Migration(
                version,
                input.get("name").textOr("migration"),
                input.get("up").json(),
                input.get("down").json(),
                yaml);
    }

    String fileName() {
        String words = name.replaceAll("[^A-Za-z0-9-]+", "_");
        return version + "_" + words.substring(0, Math.min(words.length(), 60)) + ".yaml";
    }

    boolean doesTheSameAs(Migration other) {
        return up.equals(other.up) && down.equals(other.down);
    }

    private static JsonNode tree(String yaml) {
        try {
            return YAML.readTree(yaml);
        } catch (JsonProcessingException malformed) {
            JsonLocation at = malformed.getLocation();
            String reason = malformed
                    .getOriginalMessage()
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith(" "))
                    .collect(joining(": "));
            throw ErrorCode.INVALID_FILE.because(
                    "Malformed YAML" + (at == null ? "" : " near line " + at.getLineNr()) + ": " + reason + ".");
        }
    }

    private static ObjectMapper mapper() {
        LoaderOptions options = new LoaderOptions();
        options.setCodePointLimit(Integer.MAX_VALUE);
        YAMLFactory factory = YAMLFactory.builder()
                .loaderOptions(options)
                .streamReadConstraints(
                        StreamReadConstraints.builder().maxNestingDepth(200).build())
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .disable(YAMLGenerator.Feature.WRITE_DOC_START_MARKER, YAMLGenerator.Feature.SPLIT_LINES)
                .build();
        return YAMLMapper.builder(factory)
                .enable(
                        DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS,
                        DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .build();
    }
}
