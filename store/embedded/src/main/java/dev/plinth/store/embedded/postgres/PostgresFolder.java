package dev.plinth.store.embedded.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.plinth.core.error.StartupException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** PostgreSQL's own files, in {@code postgres} under the data folder. */
record PostgresFolder(Path path) {
    static final String SUPERUSER = "postgres";

    /** The name of Plinth's role and of its database. It is no superuser, so no SQL can reach the machine's files. */
    static final String OWNER = "plinth";

    private static final Logger log = LoggerFactory.getLogger(PostgresFolder.class);
    private static final int STATUS_LINE = 7;

    static PostgresFolder prepare(Path dataFolder, PostgresBinaries binaries, PostgresAccount account)
            throws IOException {
        Path path = dataFolder.resolve("postgres");
        account.admitTo(dataFolder);
        if (!Files.exists(path)) {
            create(path, binaries, account);
        }
        checkVersion(path);
        account.takeOver(path);
        // The socket in it asks for no password, and a copied or mounted folder may have been opened up.
        makePrivate(path);
        return new PostgresFolder(path);
    }

    /** The server that runs on this folder. A recorded id proves nothing, as another process may have it by now. */
    Optional<ProcessHandle> runningServer() {
        return lockLines().stream()
                .limit(1)
                .filter(line -> line.matches("\\d{1,18}"))
                .flatMap(line -> ProcessHandle.of(Long.parseLong(line)).stream())
                .filter(process -> process.info().commandLine().orElse("").contains("postgres -D " + path + " -"))
                .findFirst();
    }

    /**
     * The processes of a server that was killed. Most end by themselves, but one that waits for a lock which a killed
     * one held never does. Each has this folder as its working directory, which only Linux shows.
     */
    List<ProcessHandle> orphans() {
        return ProcessHandle.allProcesses()
                .filter(process -> process.info().command().orElse("").endsWith("/postgres"))
                .filter(this::worksHere)
                .toList();
    }

    boolean acceptsConnections() {
        List<String> lines = lockLines();
        return lines.size() > STATUS_LINE && lines.get(STATUS_LINE).strip().equals("ready");
    }

    /** Safe once no server runs: PostgreSQL still refuses to start while a process holds the old shared memory. */
    void removeLock() throws IOException {
        Files.deleteIfExists(path.resolve("postmaster.pid"));
    }

    private boolean worksHere(ProcessHandle process) {
        try {
            return Files.isSameFile(Path.of("/proc", Long.toString(process.pid()), "cwd"), path);
        } catch (IOException endedOrForeign) {
            return false;
        }
    }

    private List<String> lockLines() {
        try {
            return new String(Files.readAllBytes(path.resolve("postmaster.pid")), UTF_8)
                    .lines()
                    .toList();
        } catch (IOException absent) {
            return List.of();
        }
    }

    /** Built beside its place and then moved, so that a first start that was killed leaves no half-made database. */
    private static void create(Path path, PostgresBinaries binaries, PostgresAccount account) throws IOException {
        log.info("Creating a database in {}", path);
        Path draft = path.resolveSibling("postgres.draft");
        FileTrees.delete(draft);
        makePrivate(Files.createDirectory(draft));
        account.takeOver(draft);
        Programs.run(
                account.command(List.of(
                        binaries.program("initdb"),
                        "--pgdata=" + draft,
                        "--username=" + SUPERUSER,
                        "--auth-local=trust",
                        "--auth-host=reject",
                        "--encoding=UTF8",
                        "--locale=C",
                        "--locale-provider=builtin",
                        "--builtin-locale=C.UTF-8",
                        "--data-checksums")),
                "");
        Programs.run(
                account.command(List.of(
                        binaries.program("postgres"),
                        "--single",
                        "-D",
                        draft.toString(),
                        "-c",
                        "exit_on_error=on",
                        "postgres")),
                "CREATE ROLE " + OWNER + " LOGIN\nCREATE DATABASE " + OWNER + " OWNER " + OWNER + "\n");
        Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
        try (FileChannel parent = FileChannel.open(path.getParent())) {
            parent.force(true);
        }
    }

    private static void checkVersion(Path path) throws IOException {
        Path stamp = path.resolve("PG_VERSION");
        if (!Files.isReadable(stamp) || !Files.readString(stamp).strip().equals(PostgresBinaries.MAJOR_VERSION)) {
            throw new StartupException(path + " is not a PostgreSQL " + PostgresBinaries.MAJOR_VERSION
                    + " database that this user can read. Choose another DATA_DIR.");
        }
    }

    private static void makePrivate(Path folder) throws IOException {
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
    }
}
