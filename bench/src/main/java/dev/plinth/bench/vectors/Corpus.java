package dev.plinth.bench.vectors;

import dev.plinth.bench.server.Workspace;
import dev.plinth.core.access.Caller;
import dev.plinth.core.contract.search.EmbeddingContract;
import dev.plinth.core.contract.search.Floats;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.core.settings.Settings;
import dev.plinth.vector.embed.EmbeddingModels;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** The sets of vectors that are measured on. Each is made once, shuffled, and kept under {@code bench/target}. */
enum Corpus {
    GLOVE_100K("GloVe, 100,000 × 100", "glove", 100_000),
    GLOVE_340K("GloVe, 340,000 × 100", "glove", 340_000),
    /** GloVe's commonest words, as the bundled model embeds them. */
    MINILM_50K("MiniLM, 50,000 × 384", "minilm", 50_000);

    static final int QUERIES = 1_000;

    private final String title;
    private final String source;
    private final int size;

    Corpus(String title, String source, int size) {
        this.title = title;
        this.source = source;
        this.size = size;
    }

    String title() {
        return title;
    }

    /** The queries come first, and are not among the others. */
    List<float[]> load() throws IOException {
        Path kept = Workspace.checkout().resolve("bench/target/vectors").resolve(source + ".fbin");
        if (!Files.exists(kept)) {
            System.err.println("Making the vectors of " + title);
            Glove glove = Glove.load();
            List<float[]> made = new ArrayList<>(
                    this == MINILM_50K ? embed(glove.words().subList(0, size + QUERIES)) : glove.vectors());
            Collections.shuffle(made, new Random(1));
            Files.move(writeFbin(Files.createDirectories(kept.getParent()).resolve("part"), made), kept);
        }
        FloatBuffer floats = ByteBuffer.wrap(Files.readAllBytes(kept))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asFloatBuffer();
        int dimensions = Float.floatToRawIntBits(floats.position(1).get());
        List<float[]> vectors = List.of(new float[size + QUERIES][dimensions]);
        vectors.forEach(floats::get);
        return vectors;
    }

    static Path writeFbin(Path file, List<float[]> vectors) throws IOException {
        int length = vectors.getFirst().length;
        ByteBuffer bytes =
                ByteBuffer.allocate(Float.BYTES * (2 + vectors.size() * length)).order(ByteOrder.LITTLE_ENDIAN);
        bytes.putInt(vectors.size()).putInt(length);
        vectors.forEach(vector -> bytes.put(new Floats(vector).pack()));
        return Files.write(file, bytes.array());
    }

    private static List<float[]> embed(List<String> words) {
        return new EmbeddingModels(new Settings(Map.of()))
                        .embed(new EmbeddingContract.Request(new Caller.Service(), VectorOptions.Embed.LOCAL, words))
                        .vectors()
                        .stream()
                        .map(Floats::values)
                        .toList();
    }
}
