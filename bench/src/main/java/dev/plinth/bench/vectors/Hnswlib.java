package dev.plinth.bench.vectors;

import dev.plinth.bench.server.Tool;
import dev.plinth.bench.server.Workspace;
import dev.plinth.core.json.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The peer, compiled for this processor. */
final class Hnswlib {
    private final Workspace workspace;
    private final String program;

    Hnswlib(Workspace workspace) {
        Tool.require("g++");
        Path source = workspace.write("hnswlib.cpp", Workspace.resource(Hnswlib.class, "hnswlib.cpp"));
        this.workspace = workspace;
        this.program = source.resolveSibling("hnswlib").toString();
        Tool.run(List.of("g++", "-O3", "-march=native", "-pthread", source.toString(), "-o", program));
    }

    Result measure(Exam exam) throws IOException {
        Path folder = workspace.folder("hnswlib-data");
        List<float[]> truth = exam.truth().stream()
                .map(found -> Json.MAPPER.convertValue(found, float[].class))
                .toList();
        List<String> command = new ArrayList<>(List.of(
                program,
                Corpus.writeFbin(folder.resolve("base.fbin"), exam.base()).toString(),
                Corpus.writeFbin(folder.resolve("queries.fbin"), exam.queries()).toString(),
                Corpus.writeFbin(folder.resolve("truth.fbin"), truth).toString(),
                Double.toString(Result.HIGHEST_RECALL)));
        IntStream.iterate(10, ef -> ef < 2_000, Result::effortAfter).forEach(ef -> command.add(Integer.toString(ef)));
        List<double[]> lines = Tool.run(command)
                .lines()
                .map(line -> Stream.of(line.split(" ", -1))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toList();
        return new Result(
                "hnswlib",
                lines.getFirst()[0],
                (long) lines.getFirst()[1],
                lines.stream()
                        .skip(1)
                        .map(figures -> new Result.Point((int) figures[0], figures[1], figures[2]))
                        .toList());
    }
}
