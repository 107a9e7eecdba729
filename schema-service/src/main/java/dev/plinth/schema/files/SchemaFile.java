package dev.plinth.schema.files;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.text.TextDecoding;
import dev.plinth.schema.document.Input;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A JSON file of the schema folder, as it was when the start began. */
public record SchemaFile(String name, Input content) {
    private static final Logger log = LoggerFactory.getLogger(SchemaFile.class);
    private static final long LARGEST = 256L << 20;

    /** Empty when the file is not there or holds nothing. */
    static Optional<SchemaFile> read(Path folder, String name, Limits limits) {
        Path path = folder.resolve(name);
        if (!Files.exists(path)) {
            return Optional.empty();
        }
        try {
            if (Files.size(path) > LARGEST) {
                throw new StartupException(name + " is larger than 256 MB. Load bulk data with plinth import.");
            }
            JsonNode json = Json.parseInput(TextDecoding.decode(Files.readAllBytes(path)), limits.jsonDepth());
            Set<String> warned = ConcurrentHashMap.newKeySet();
            Input content = Input.of(json, warning -> {
                if (warned.add(warning)) {
                    log.warn("{}: {}", name, warning);
                }
            });
            return json.isMissingNode()
                    ? Optional.empty()
                    : Optional.of(new SchemaFile(name, content.replacedBy(content.object())));
        } catch (IOException unreadable) {
            throw new StartupException("Cannot read " + path + ": " + unreadable.getMessage(), unreadable);
        } catch (PlinthException malformed) {
            throw new StartupException(name + ": " + malformed.getMessage(), malformed);
        }
    }

    /** Works on the content. A refusal stops the start, naming this file. */
    <T> T using(Function<Input, T> work) {
        try {
            return work.apply(content);
        } catch (PlinthException refusal) {
            if (refusal.code() == ErrorCode.CONTENDED) {
                throw refusal;
            }
            throw new StartupException(name + ": " + refusal.getMessage(), refusal);
        }
    }
}
