package dev.plinth.e2e.faults;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Response;
import dev.plinth.testkit.Eventually;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.LongStream;

/** Clients that write, read, search and consume without a break, and remember what they were told. */
final class Workload implements AutoCloseable {
    private static final Duration PACE = Duration.ofMillis(100);
    private static final int FIRST_NOTES = 300;

    final Activity writes = new Activity("Writes");
    final Activity reads = new Activity("Reads");
    final Activity searches = new Activity("Searches");
    final Activity ticks = new Activity("Cron");
    final Set<Long> answeredMarks = ConcurrentHashMap.newKeySet();
    /** Answers that no fault excuses. */
    final List<String> wrongAnswers = new CopyOnWriteArrayList<>();

    final Listener group;
    final Listener subscriber;

    private final Balancer balancer;
    private final List<Thread> clients = new ArrayList<>();
    private long lastMark = FIRST_NOTES;
    private long ticksSeen;
    private volatile JsonNode newest;
    private volatile boolean stopped;

    Workload(Balancer balancer) {
        this.balancer = balancer;
        newest = balancer.send(Workload::prepare);
        LongStream.rangeClosed(0, FIRST_NOTES).forEach(answeredMarks::add);
        group = Listener.group(balancer);
        subscriber = Listener.plain(balancer);
        repeat(writes, this::write);
        repeat(reads, this::read);
        repeat(searches, this::search);
        clients.add(Thread.startVirtualThread(this::watchTicks));
    }

    List<Activity> activities() {
        return List.of(writes, reads, searches, subscriber.activity, group.activity, ticks);
    }

    /** The listeners go on, so that they can catch up. */
    void stopRequests() {
        stopped = true;
        Eventually.holds("the clients have stopped", () -> clients.stream().noneMatch(Thread::isAlive));
    }

    @Override
    public void close() {
        stopped = true;
        group.close();
        subscriber.close();
    }

    private static JsonNode prepare(Client admin) {
        Notes.create(admin);
        admin.post("/api/table_definition", """
                {"name": "ticks", "columns": [
                  {"name": "id", "type": "bigint", "isPrimary": true, "isGenerated": true},
                  {"name": "one", "type": "int"}]}""").ok();
        admin.post("/api/cron", """
                {"name": "tick", "schedule": "* * * * * *", "type": "sql", "sql": "INSERT INTO ticks (one) VALUES (1)"}""").ok();
        List<?> creates = LongStream.rangeClosed(1, FIRST_NOTES)
                .mapToObj(mark -> Map.of("method", "POST", "url", Notes.RECORDS, "body", Notes.note(mark)))
                .toList();
        admin.post("/api/batch", Map.of("requests", creates)).ok();
        return admin.post(Notes.RECORDS, Notes.note(0)).ok();
    }

    /** Never tried again, so a mark that is stored twice was doubled by the server. */
    private Response write(Client admin) {
        Response created = admin.post(Notes.RECORDS, Notes.note(++lastMark));
        if (created.status() == 201) {
            answeredMarks.add(lastMark);
            newest = created.json();
        }
        return created;
    }

    private Response read(Client admin) {
        return admin.get(Notes.RECORDS + "/" + newest.path("id"));
    }

    /** A search sees every write that was answered before it began. */
    private Response search(Client admin) {
        long mark = newest.path("mark").asLong();
        Response found =
                admin.post(Notes.PATH + "/search", Map.of("vector", Notes.place(mark), "limit", 3, "exact", true));
        if (found.status() == 200
                && (found.at("/results/0/record/mark").asLong(-1) != mark
                        || found.at("/count").asInt() != 3)) {
            wrongAnswers.add("A search for note " + mark + " gave " + found.text());
        }
        return found;
    }

    private void watchTicks() {
        while (!stopped) {
            try {
                long count = balancer.send(admin -> admin.get("/api/collections/ticks/records", "perPage", 1))
                        .at("/totalItems")
                        .asLong();
                if (count > ticksSeen) {
                    ticksSeen = count;
                    ticks.succeeded();
                }
            } catch (UncheckedIOException gatewayDown) {
                // The reads report it.
            }
            LockSupport.parkNanos(3 * PACE.toNanos());
        }
    }

    private void repeat(Activity activity, Function<Client, Response> request) {
        clients.add(Thread.startVirtualThread(() -> {
            while (!stopped) {
                attempt(activity, request);
                LockSupport.parkNanos(PACE.toNanos());
            }
        }));
    }

    private void attempt(Activity activity, Function<Client, Response> request) {
        try {
            Response response = balancer.send(request);
            if (response.status() < 300) {
                activity.succeeded();
            } else if (response.status() == 503) {
                activity.failed(response);
            } else {
                wrongAnswers.add(response.toString());
            }
        } catch (UncheckedIOException gatewayDown) {
            activity.failed(gatewayDown);
        }
    }
}
