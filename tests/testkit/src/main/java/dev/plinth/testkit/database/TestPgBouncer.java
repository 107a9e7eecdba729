package dev.plinth.testkit.database;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.plinth.store.embedded.postgres.PostgresAccount;
import dev.plinth.testkit.Scratch;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The {@link TestPostgres}, behind the machine's PgBouncer. */
public final class TestPgBouncer implements TestStore {
    public static final TestStore TRANSACTION = new TestPgBouncer("pgbouncer", "transaction");
    public static final TestStore SESSION = new TestPgBouncer("pgbouncer-session", "session");

    /** The last two differ from the defaults only because many servers, each with a database, use it in one run. */
    private static final String CONFIGURATION = """
            [databases]
            * = host=%s
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = %d
            unix_socket_dir =
            auth_file = %s
            pool_mode = %s
            max_client_conn = 500
            server_idle_timeout = 5
            """;

    private static final Map<String, String> DIRECT_URLS = new ConcurrentHashMap<>();

    private final String name;
    private final String mode;
    private int port;

    private TestPgBouncer(String name, String mode) {
        this.name = name;
        this.mode = mode;
    }

    /** The way past PgBouncer, for a test's own SQL. Any other URL is given as it is. */
    static String direct(String url) {
        return DIRECT_URLS.getOrDefault(url, url);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String newDatabase() {
        Optional<Path> program = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(File.pathSeparator))
                .map(folder -> Path.of(folder, "pgbouncer"))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(program.isPresent(), "pgbouncer is not installed");
        String direct = TestPostgres.STORE.newDatabase();
        String socketFolder = URLDecoder.decode(direct.replaceFirst(".*\\?host=", ""), UTF_8);
        String url = direct.replaceFirst("\\?.*", "")
                .replace("@/", ":secret@127.0.0.1:" + port(program.orElseThrow(), socketFolder) + "/");
        DIRECT_URLS.put(url, direct);
        return url;
    }

    @Override
    public void assumeIs(String... names) {
        TestPostgres.STORE.assumeIs(names);
    }

    @Override
    public String toString() {
        return name;
    }

    private synchronized int port(Path program, String socketFolder) {
        if (port == 0) {
            int free = Scratch.freePort();
            Path folder = Scratch.folder();
            Path users = Scratch.write(folder.resolve("users.txt"), "\"plinth\" \"secret\"\n");
            Path configuration = Scratch.write(
                    folder.resolve("pgbouncer.ini"), CONFIGURATION.formatted(socketFolder, free, users, mode));
            DatabaseProcess.start(
                    asPostgres(folder, List.of(program.toString(), configuration.toString())), "process up");
            port = free;
        }
        return port;
    }

    /** PostgreSQL's account is never root, and can reach its socket. It is given the folder with the program's files. */
    private static List<String> asPostgres(Path folder, List<String> program) {
        PostgresAccount account = PostgresAccount.choose();
        try {
            account.takeOver(folder);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return account.command(program);
    }
}
