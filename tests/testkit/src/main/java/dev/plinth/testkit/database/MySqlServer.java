package dev.plinth.testkit.database;

import dev.plinth.testkit.Scratch;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;

/** MySQL, as a program or a container. */
final class MySqlServer {
    static final ServerSource SOURCE = new ServerSource("mysqld", "mysql-server=8.4");

    private static final int CONTAINER_PORT = 3306;

    /** No test cuts the power, so nothing is synced. */
    private static final List<String> OPTIONS = List.of(
            "--default-time-zone=-03:30",
            "--max-connections=1000",
            "--max-prepared-stmt-count=65536",
            "--mysqlx=OFF",
            "--performance-schema=OFF",
            "--innodb-flush-log-at-trx-commit=0",
            "--sync-binlog=0");

    private MySqlServer() {}

    /** Gives the URL of its {@code root}, which has no password, with no database. */
    static String start() {
        return "mysql://root@" + SOURCE.start(MySqlServer::startProgram, MySqlServer::container);
    }

    private static String startProgram(String program) {
        int port = Scratch.freePort();
        Path folder = Scratch.folderInMemory();
        List<String> command = List.of(
                program,
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--tmpdir=" + folder,
                "--datadir=" + folder.resolve("data"));
        DatabaseProcess.prepare(new ProcessBuilder(joined(command, List.of("--initialize-insecure"))));
        List<String> place =
                List.of("--bind-address=127.0.0.1", "--port=" + port, "--socket=" + folder.resolve("socket"));
        DatabaseProcess.start(joined(command, joined(OPTIONS, place)), "ready for connections");
        return "127.0.0.1:" + port;
    }

    private static GenericContainer<?> container() {
        GenericContainer<?> container = new GenericContainer<>("mysql:8.4");
        return container
                .withEnv("MYSQL_ALLOW_EMPTY_PASSWORD", "yes")
                .withCommand(OPTIONS.toArray(String[]::new))
                .withTmpFs(Map.of("/var/lib/mysql", "rw"))
                .withExposedPorts(CONTAINER_PORT)
                .waitingFor(Wait.forLogMessage(".*ready for connections.*port: " + CONTAINER_PORT + " .*", 1));
    }

    private static List<String> joined(List<String> first, List<String> second) {
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
