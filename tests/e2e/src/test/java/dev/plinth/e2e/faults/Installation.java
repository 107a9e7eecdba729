package dev.plinth.e2e.faults;

import static dev.plinth.core.settings.SettingRegistry.DATABASE_MEMORY;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.settings.Settings;
import dev.plinth.e2e.harness.PlinthProcess;
import dev.plinth.e2e.harness.Signals;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.store.embedded.postgres.EmbeddedPostgres;
import dev.plinth.store.embedded.redis.EmbeddedRedis;
import dev.plinth.testkit.Scratch;
import dev.plinth.testkit.database.TestPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Nodes that find each other by DNS, on a PostgreSQL and a Redis of their own, any of which may be harmed. */
final class Installation implements AutoCloseable {
    private static final String DNS_NAME = "nodes.plinth.test";

    private final Path folder = Scratch.folder();
    private final EmbeddedPostgres postgres =
            EmbeddedPostgres.start(folder, new Settings(System.getenv()).with(DATABASE_MEMORY, "64MB"));
    private final EmbeddedRedis redis = EmbeddedRedis.start(folder);
    private final List<Member> members = new CopyOnWriteArrayList<>();
    private final Switchyard network = new Switchyard(port -> members.stream()
            .filter(member -> member.hasConnectedFrom(port))
            .map(Member::side)
            .findFirst());
    private final Map<String, String> settings = new HashMap<>();

    Installation() {
        settings.put("CLUSTER_DNS", DNS_NAME);
        settings.put("CLUSTER_PORT", Integer.toString(Scratch.freePort()));
        settings.put("CLUSTER_BUS_PORT", Integer.toString(Scratch.freePort()));
        settings.put("JWT_SECRET", "a secret that all the nodes have, of 32 bytes or more");
        settings.put("DATABASE_URL", postgres.url());
        settings.put("DATABASE_POOL_SIZE", "6");
        settings.put("REDIS_URL", redis.url());
        settings.put("ADMIN_EMAIL", TestServer.ADMIN_EMAIL);
        settings.put("ADMIN_PASSWORD", TestServer.PASSWORD);
        settings.put("ACCESS_TOKEN_TTL", "2h");
        settings.put("PASSWORD_HASH_MEMORY", "64KB");
        settings.put("PASSWORD_HASH_ITERATIONS", "1");
    }

    Installation with(String setting, String value) {
        settings.put(setting, value);
        return this;
    }

    Member add(Switchyard.Side side, String services) {
        members.add(new Member(members.size() + 1, side, services));
        return members.getLast();
    }

    List<Member> members() {
        return members;
    }

    List<Member> gateways() {
        return members.stream().filter(member -> member.runs("gateway")).toList();
    }

    Switchyard network() {
        return network;
    }

    /** All at once, on an empty database. */
    void start() {
        members.forEach(this::launch);
        members.forEach(Member::awaitReady);
    }

    /** The JVM resolves names from a file of ours alone. */
    void launch(Member member) {
        String hosts = members.stream()
                .map(each -> each.publicHost() + " " + DNS_NAME + "\n")
                .collect(joining());
        List<String> java = new ArrayList<>(PlinthProcess.java());
        java.add("-Djdk.net.hosts.file=" + Scratch.file("hosts", "127.0.0.1 localhost\n" + hosts));
        member.launch(java, settings, network);
    }

    /** It ends without a checkpoint, and replays its log when it is started again a second later. */
    void crashPostgres() {
        long pid = pidIn("postgres/postmaster.pid");
        Signals.send("QUIT", pid);
        ProcessHandle.of(pid).ifPresent(server -> server.onExit().join());
    }

    /** It is started again with nothing in it. */
    void crashRedis() {
        long pid = pidIn("redis/redis.pid");
        assertThat(folder.resolve("redis/appendonly.aof").toFile().delete()).isTrue();
        Signals.send("KILL", pid);
        ProcessHandle.of(pid).ifPresent(server -> server.onExit().join());
    }

    List<JsonNode> sql(String sql) {
        return TestPostgres.query(postgres.url(), sql);
    }

    /** The nodes' output goes to the test's log. */
    @Override
    public void close() throws IOException {
        network.heal();
        members.forEach(Member::kill);
        members.forEach(member -> System.err.print("--- " + member + "\n" + member.output()));
        redis.close();
        postgres.close();
    }

    private long pidIn(String file) {
        try {
            return Long.parseLong(
                    Files.readAllLines(folder.resolve(file)).getFirst().strip());
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
