package dev.plinth.query.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.junit5.VertxExtension;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** An export that meets a changed schema begins again, which must not repeat its first rows. */
@ExtendWith(VertxExtension.class)
class GrowingFileTest {
    @TempDir
    Path folder;

    @Test
    void anAttemptThatSentNothingLeavesNoTrace(Vertx vertx) {
        assertThat(afterTwoAttempts(vertx, "first", "second")).isEqualTo("second");
    }

    @Test
    void anAttemptThatMayHaveSentSomethingCannotBeRepeated(Vertx vertx) {
        assertThatThrownBy(() -> afterTwoAttempts(vertx, "x".repeat(2 * Chunk.SIZE), "second"))
                .hasMessageContaining("schema changed");
    }

    private String afterTwoAttempts(Vertx vertx, String abandoned, String finished) {
        GrowingFile file = new GrowingFile(vertx, false);
        Future<?> served = new Procedures(vertx, "exports", 1).run(() -> {
            file.serve(Files.createFile(folder.resolve("export")), () -> attemptTwice(file, abandoned, finished));
            return file;
        });
        try {
            Chunk chunk;
            do {
                chunk = file.next().await();
            } while (!chunk.last());
            return new String(chunk.bytes(), UTF_8);
        } finally {
            file.close();
            served.await();
        }
    }

    private static void attemptTwice(GrowingFile file, String abandoned, String finished) {
        try {
            file.begin().write(abandoned.getBytes(UTF_8));
            OutputStream out = file.begin();
            out.write(finished.getBytes(UTF_8));
            out.flush();
        } catch (IOException unwritable) {
            throw new UncheckedIOException(unwritable);
        }
    }
}
