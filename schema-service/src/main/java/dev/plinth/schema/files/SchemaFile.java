package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.schema.document.DocumentNode;
import dev.plinth.schema.document.DocumentText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A JSON file of the schema folder, as it was when the start began. A refusal of its content stops the start. */
record SchemaFile<T>(String name, T content) {
    private static final Logger log = LoggerFactory.getLogger(SchemaFile.class);
    private static final long LARGEST = 256L << 20;

    /** Empty when the file is not there or holds nothing. */
    static <T> Optional<SchemaFile<T>> read(Path folder, String name, Limits limits, Function<DocumentNode, T> parser) {
        Path path = folder.resolve(name);
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        try {
            if (Files.size(path) > LARGEST) {
                throw new StartupException(name + " is larger than 256 MB. Load bulk data with plinth import.");
            }
            JsonNode json = Json.parseInput(
                    DocumentText.decode(Files.readAllBytes(path), warningsOf(name)), limits.jsonDepth());
            if (json.isMissingNode()) {
                return Optional.empty();
            }
            DocumentNode input = DocumentNode.of(json, warningsOf(name));
            return Optional.of(new SchemaFile<>(
                    name, parser.apply(input.replacedBy(input.object().without("$schema")))));
        } catch (IOException unreadable) {
            throw new StartupException("Cannot read " + path + ": " + unreadable.getMessage(), unreadable);
        } catch (PlinthException malformed) {
            throw new StartupException(name + ": " + malformed.getMessage(), malformed);
        }
    }

    void use(Consumer<T> work) {
        try {
            work.accept(content);
        } catch (PlinthException refusal) {
            // A change that could not get at a table is tried again.
            throw refusal.code() == ErrorCode.CONTENDED
                    ? refusal
                    : new StartupException(name + ": " + refusal.getMessage(), refusal);
        }
    }

    private static Consumer<String> warningsOf(String name) {
        Set<String> given = ConcurrentHashMap.newKeySet();
        return warning -> {
            if (given.add(warning)) {
                log.warn("{}: {}", name, warning);
            }
        };
    }
}
