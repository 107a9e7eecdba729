package dev.plinth.e2e.faults;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells from Linux's {@code /proc} whether a connection comes from a given child process. */
final class SocketOwners {
    private SocketOwners() {}

    static boolean owns(ProcessHandle process, long localPort) {
        Path entry = Path.of("/proc", Long.toString(process.pid()));
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(entry.resolve("fd"))) {
            Set<String> sockets = new HashSet<>(socketsAt(entry.resolve("net/tcp"), localPort));
            sockets.addAll(socketsAt(entry.resolve("net/tcp6"), localPort));
            for (Path descriptor : descriptors) {
                if (sockets.contains(target(descriptor))) {
                    return true;
                }
            }
            return false;
        } catch (IOException | DirectoryIteratorException ended) {
            return false;
        }
    }

    /** A row's second column is the local address, and its tenth the inode. */
    private static List<String> socketsAt(Path table, long localPort) throws IOException {
        String suffix = ":%04X".formatted(localPort);
        return Files.notExists(table)
                ? List.of()
                : Files.readAllLines(table).stream()
                        .map(row -> row.strip().split("\\s+"))
                        .filter(columns -> columns[1].endsWith(suffix))
                        .map(columns -> "socket:[" + columns[9] + "]")
                        .toList();
    }

    private static String target(Path descriptor) {
        try {
            return Files.readSymbolicLink(descriptor).toString();
        } catch (IOException closedMeanwhile) {
            return "";
        }
    }
}
