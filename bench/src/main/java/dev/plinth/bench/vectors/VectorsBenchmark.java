package dev.plinth.bench.vectors;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.server.Workspace;
import dev.plinth.core.contract.search.IndexContract;
import dev.plinth.core.schema.Quantization;
import dev.plinth.core.schema.VectorOptions;
import dev.plinth.vector.simd.NativeLibrary;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description =
                "Measure vector search beside hnswlib (Debian's libhnswlib-dev): built on every core, searched on one.",
        mixinStandardHelpOptions = true,
        showDefaultValues = true)
public final class VectorsBenchmark implements Runnable {
    private static final double RECALL = 0.95;
    private static final List<Double> TARGETS = List.of(0.9, 0.95, 0.99);

    @Option(names = "--corpora", split = ",", description = "Out of ${COMPLETION-CANDIDATES}.")
    private List<Corpus> corpora = List.of(Corpus.values());

    @Option(names = "--indexes", split = ",", description = "Out of ${COMPLETION-CANDIDATES}.")
    private List<Contender> contenders = List.of(Contender.HNSW, Contender.IVF_I8, Contender.IVF_B1);

    @Option(names = "--http", description = "Also search the first corpus through a server.")
    private boolean http;

    @Option(names = "--plot", description = "The SVG file to write.")
    private Path plotFile = Workspace.checkout().resolve("bench/target/vectors.svg");

    private final MarkdownTable speeds = new MarkdownTable(
            "Vectors",
            "Index",
            "Queries a second",
            "Of hnswlib's",
            "Build, s",
            "Of hnswlib's",
            "Structure, MB",
            "Of hnswlib's");
    private final MarkdownTable targets =
            new MarkdownTable("Vectors", "Index", "Tuning, s", "Recall for 0.9", "For 0.95", "For 0.99");
    private final RecallPlot plot = new RecallPlot();

    enum Contender {
        HNSW("hnsw", VectorOptions.IndexKind.HNSW, Quantization.I8, 10),
        IVF_I8("ivf, 8-bit", VectorOptions.IndexKind.IVF, Quantization.I8, 4),
        IVF_B1("ivf, RaBitQ", VectorOptions.IndexKind.IVF, Quantization.B1, 4),
        IVF_F32("ivf, flat", VectorOptions.IndexKind.IVF, Quantization.F32, 4);

        private final String title;
        private final VectorOptions.IndexKind kind;
        private final Quantization quantization;
        private final int leastEffort;

        Contender(String title, VectorOptions.IndexKind kind, Quantization quantization, int leastEffort) {
            this.title = title;
            this.kind = kind;
            this.quantization = quantization;
            this.leastEffort = leastEffort;
        }
    }

    @Override
    public void run() {
        try (Workspace workspace = new Workspace()) {
            Hnswlib hnswlib = new Hnswlib(workspace);
            for (Corpus corpus : corpora) {
                measure(corpus, hnswlib);
            }
            Files.writeString(plotFile, plot.toString());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        System.out.printf(
                "At recall %s; %s, SIMD %s%n%n%s%n%s",
                RECALL, MarkdownTable.machine(), NativeLibrary.simd(), speeds, targets);
    }

    private void measure(Corpus corpus, Hnswlib hnswlib) throws IOException {
        Exam exam = Exam.of(corpus);
        System.err.println("Measuring hnswlib on " + corpus.title());
        List<Result> results = new ArrayList<>(List.of(hnswlib.measure(exam)));
        contenders.forEach(contender -> results.add(measure(corpus, exam, contender)));
        plot.add(corpus.title(), results);
        if (http && corpus == corpora.getFirst()) {
            results.add(OverHttp.measure(exam, VectorOptions.IndexKind.HNSW, RECALL));
            results.add(OverHttp.measure(exam, VectorOptions.IndexKind.IVF, RECALL));
        }
        Result peer = results.getFirst();
        results.forEach(result -> speeds.row(
                corpus.title(),
                result.name(),
                result.rateAt(RECALL),
                result.rateAt(RECALL) / peer.rateAt(RECALL),
                result.buildSeconds(),
                result.buildSeconds() / peer.buildSeconds(),
                result.structureBytes() / 1e6,
                (double) result.structureBytes() / peer.structureBytes()));
    }

    /** The index tunes itself on stored vectors, and so has seen none of the queries. */
    private Result measure(Corpus corpus, Exam exam, Contender contender) {
        System.err.println("Measuring " + contender.title);
        try (InProcess index = new InProcess(InProcess.options(contender.kind, contender.quantization), exam.base())) {
            Result result = index.measure(contender.title, exam, contender.leastEffort);
            List<Object> cells = new ArrayList<>(List.of(corpus.title(), contender.title, index.tune()));
            for (double target : TARGETS) {
                double recall =
                        exam.recall(query -> index.nearest(query, new IndexContract.Effort(null, target, null, null)));
                cells.add(String.format(Locale.ROOT, "%.3f", recall));
            }
            targets.row(cells.toArray());
            return result;
        }
    }
}
