package dev.plinth.bench.neighbours;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.plinth.bench.measure.MarkdownTable;
import dev.plinth.bench.measure.Samples;
import dev.plinth.bench.neighbours.Caller.Answer;
import dev.plinth.bench.server.PlinthServer;
import dev.plinth.bench.server.Workspace;
import dev.plinth.cli.client.CommandFailure;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.pgclient.PgConnectOptions;
import io.vertx.pgclient.PgConnection;
import io.vertx.sqlclient.SqlConnection;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.http.HttpClient;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The server that the cases share, the people on it, and the moves that cases have in common. */
final class Stage implements AutoCloseable {
    static final String BYSTANDER = "bystander@example.com";

    private static final Duration LONGEST_WAIT = Duration.ofMinutes(3);
    private static final Pattern CODE = Pattern.compile("\"code\":\"(\\w+)\"");

    private final Workspace workspace;
    private final String heap;
    private final Duration span;
    private final Vertx vertx =
            Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Set<String> loaded = new HashSet<>();
    private Running running;

    private record Running(PlinthServer server, String neighbour, String bystander) {}

    Stage(Workspace workspace, String heap, Duration span) {
        this.workspace = workspace;
        this.heap = heap;
        this.span = span;
        this.running = start(workspace, heap);
    }

    static String records(String table) {
        return "/api/collections/" + table + "/records";
    }

    /** Words of which there are ten thousand, so that an index has something to do. */
    static String prose(int length) {
        StringBuilder text = new StringBuilder(length + 8);
        for (long word = 0; text.length() < length; word++) {
            text.append('w').append(word * 7_919 % 10_007).append(' ');
        }
        return text.substring(0, length);
    }

    static void pause(Duration time) {
        long end = System.nanoTime() + time.toNanos();
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    /** Runs that many at once, and waits for all. */
    static <T> List<T> together(int count, IntFunction<T> work) {
        return IntStream.range(0, count)
                .mapToObj(index -> CompletableFuture.supplyAsync(() -> work.apply(index), Thread::startVirtualThread))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
    }

    /** Such as "20 × 200, 3 × 503 OVERLOADED; median 12 ms". */
    static String summary(List<Answer> answers) {
        Map<String, Long> counts = answers.stream().collect(groupingBy(Stage::kind, TreeMap::new, counting()));
        return counts.entrySet().stream()
                        .map(kind -> MarkdownTable.figure(kind.getValue()) + " × " + kind.getKey())
                        .collect(joining(", "))
                + "; median "
                + MarkdownTable.figure(
                        Math.round(Samples.of(answers, Answer::millis).median())) + " ms";
    }

    /** How long a case lasts. */
    Duration span() {
        return span;
    }

    Caller neighbour() {
        return caller(running.neighbour());
    }

    Caller bystander() {
        return caller(running.bystander());
    }

    Caller admin() {
        return caller(running.server().admin().token());
    }

    Caller anonymous() {
        return caller(null);
    }

    boolean isAlive() {
        return running.server().process().handle().isAlive();
    }

    /** With new data, since what ended the process may do so again at every start. */
    void replaceServer() {
        loaded.clear();
        running = start(workspace, heap);
    }

    /** Loads what several cases need, the first time that one asks. */
    void once(String name, Runnable load) {
        if (loaded.add(name)) {
            load.run();
        }
    }

    /** Creates records as the neighbour, and gives the id of the last. */
    long create(String table, int count, Map<String, ?> values) {
        long id = 0;
        for (int made = 0; made < count; made++) {
            id = neighbour()
                    .post(records(table) + "?fields=id", values)
                    .json()
                    .path("id")
                    .asLong();
        }
        return id;
    }

    /** Runs SQL behind the server's back, which is the quick way to many rows. */
    void sql(String statement) {
        SqlConnection connection = connect();
        try {
            connection.query(statement).execute().await();
        } finally {
            connection.close().await();
        }
    }

    /** The caller closes it. Tables are named as in Plinth. */
    SqlConnection connect() {
        PgConnectOptions options = new PgConnectOptions()
                .setHost(running.server().folder().resolve("postgres").toString())
                .setUser("plinth")
                .setDatabase("plinth");
        return PgConnection.connect(vertx, options).await();
    }

    /** That many clients each repeat the request for the length of a case. */
    String repeat(int clients, Supplier<Answer> request) {
        long end = System.nanoTime() + span.toNanos();
        return summary(together(clients, _ -> {
                    List<Answer> answers = new ArrayList<>();
                    do {
                        answers.add(request.get());
                    } while (end - System.nanoTime() > 0 && isAlive());
                    return answers;
                })
                .stream()
                .flatMap(List::stream)
                .toList());
    }

    /** Keeps that many connections open, each of which has sent the text, while something else goes on. */
    String holding(int connections, Caller caller, byte[] text, Supplier<String> meanwhile) {
        List<Socket> sockets =
                Stream.generate(() -> caller.sendRaw(text)).limit(connections).toList();
        try {
            return meanwhile.get();
        } finally {
            sockets.forEach(Stage::hangUp);
        }
    }

    /** Waits until it is so, and says how long that took. */
    String await(String what, BooleanSupplier condition) {
        long began = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (!isAlive() || System.nanoTime() - began > LONGEST_WAIT.toNanos()) {
                throw new CommandFailure("It never came about that " + what + ".");
            }
            pause(Duration.ofMillis(100));
        }
        return what + " after " + MarkdownTable.figure((System.nanoTime() - began) / 1e9) + " s";
    }

    @Override
    public void close() {
        http.shutdownNow();
        vertx.close().await();
    }

    private Caller caller(@Nullable String token) {
        return new Caller(http, running.server().url(), token);
    }

    private static Running start(Workspace workspace, String heap) {
        PlinthServer server = PlinthServer.start(
                workspace,
                Workspace.resource(Stage.class, "snapshot.json"),
                Map.of("PLINTH_JAVA_OPTIONS", "-Xmx" + heap, "ACCESS_TOKEN_TTL", "4h"));
        return new Running(
                server,
                server.register("neighbour@example.com").token(),
                server.register(BYSTANDER).token());
    }

    private static void hangUp(Socket socket) {
        try {
            socket.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static String kind(Answer answer) {
        Matcher code = CODE.matcher(answer.start());
        return answer.status() == 0
                ? "closed"
                : answer.status() + (!answer.succeeded() && code.find() ? " " + code.group(1) : "");
    }
}
