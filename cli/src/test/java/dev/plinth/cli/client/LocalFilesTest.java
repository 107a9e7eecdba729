package dev.plinth.cli.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalFilesTest {
    @Test
    void aFileIsReplacedOnlyByAWholeOne(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("backup.zip"), "old");

        assertThatThrownBy(() -> LocalFiles.writePrivately(file, out -> {
                    out.write('n');
                    throw new IOException("The disk is full");
                }))
                .isInstanceOf(CommandFailure.class);
        assertThat(file).hasContent("old");

        LocalFiles.writePrivately(file, out -> {
            out.write("new".getBytes(UTF_8));
            return true;
        });
        assertThat(file).hasContent("new");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
    }
}
