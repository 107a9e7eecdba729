package dev.plinth.bench.server;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Memory as Linux counts it. Each figure is a proportional set size, so pages that processes share count once. */
public final class Memory {
    private static final Pattern PROPORTIONAL = Pattern.compile("(?m)^Pss:\\s+(\\d+) kB");

    private Memory() {}

    public static double megabytes(ProcessHandle process) {
        try {
            Matcher size = PROPORTIONAL.matcher(Files.readString(Path.of("/proc/" + process.pid() + "/smaps_rollup")));
            return size.find() ? Long.parseLong(size.group(1)) / 1024.0 : 0;
        } catch (IOException ended) {
            return 0;
        }
    }

    public static double megabytesOfChildren(ProcessHandle process) {
        return process.descendants().mapToDouble(Memory::megabytes).sum();
    }
}
