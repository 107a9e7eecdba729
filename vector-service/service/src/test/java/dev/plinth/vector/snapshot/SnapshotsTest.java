package dev.plinth.vector.snapshot;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.contract.search.ShardId;
import dev.plinth.vector.snapshot.Snapshots.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SnapshotsTest {
    private static final ShardId SHARD = new ShardId(1, 2, 0);
    private static final String CONTENT = "what the index holds";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(
            value = {"none", "a secret"},
            nullValues = "none")
    void aDamagedFileIsNeverMisread(String secret) throws IOException {
        Snapshots snapshots = under(secret, null);
        byte[] whole = Files.readAllBytes(write(snapshots));
        assertThat(read(snapshots, "recipe")).contains(CONTENT + " at 42");

        for (int place = 0; place < whole.length; place++) {
            byte[] damaged = whole.clone();
            damaged[place] ^= 1;
            Files.write(file(), damaged);
            // A last block whose length is overstated is still whole, and its seal shows that.
            boolean harmless = place > 16 && place < 20 && damaged[place] > whole[place];
            assertThat(read(snapshots, "recipe"))
                    .as("byte %d changed", place)
                    .isEqualTo(harmless ? Optional.of(CONTENT + " at 42") : Optional.empty());
            Files.write(file(), Arrays.copyOf(whole, place));
            assertThat(read(snapshots, "recipe")).as("cut at byte %d", place).isEmpty();
        }
    }

    @Test
    void aSnapshotOfAnotherIndexIsNotUsed() {
        write(under(null, null));

        assertThat(read(under(null, null), "another recipe")).isEmpty();
    }

    @Test
    void aSnapshotUnderThePreviousSecretIsWrittenAgainUnderTheNewOne() throws IOException {
        assertThat(Files.readString(write(under("old", null)), ISO_8859_1)).doesNotContain(CONTENT);
        assertThat(read(under("new", null), "recipe")).isEmpty();

        assertThat(read(under("new", "old"), "recipe")).contains(CONTENT + " at 42");

        assertThat(read(under("new", null), "recipe")).contains(CONTENT + " at 42");
        assertThat(read(under("old", null), "recipe")).isEmpty();
    }

    private Snapshots under(String secret, String previous) {
        return new Snapshots(folder, secret, previous, false);
    }

    private Path write(Snapshots snapshots) {
        snapshots.write(SHARD, new Stamp("recipe", 42), out -> out.writeUTF(CONTENT));
        return file();
    }

    private Path file() {
        return folder.resolve("1-2-0.snapshot");
    }

    private static Optional<String> read(Snapshots snapshots, String identity) {
        StringBuilder content = new StringBuilder();
        return snapshots
                .read(SHARD, identity, in -> content.append(in.readUTF()), out -> out.writeUTF(content.toString()))
                .stream()
                .mapToObj(position -> content + " at " + position)
                .findFirst();
    }
}
