package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.core.EntryAdapter;
import com.hazelcast.core.EntryEvent;
import com.hazelcast.multimap.MultiMap;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.e2e.cluster.TestCluster.Member;
import dev.plinth.testkit.Eventually;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Hazelcast's registry of addresses can hang, or lose entries, while every member lives. */
@Timeout(value = 5, unit = TimeUnit.MINUTES)
class RegistryFaultsTest {
    private static final Endpoint<String, String> PROBE = Endpoint.read("test.probe", String.class, String.class);
    private static final Endpoint<String, String> READ = Endpoint.read("test.read", String.class, String.class);
    private static final Endpoint<String, String> WRITE = Endpoint.of("test.write", String.class, String.class);

    private final TestCluster cluster = new TestCluster(Duration.ofMinutes(1));
    private final Member a = cluster.add("a");
    private final Member b = cluster.add("b");
    private final Member c = cluster.add("c");
    private CompletableFuture<Void> hang = new CompletableFuture<>();

    @AfterEach
    void stop() {
        hang.complete(null);
        cluster.close();
    }

    @Test
    void firstCallsGoOnWhileTheRegistryHangs() {
        List<String> written = new CopyOnWriteArrayList<>();
        b.serve(PROBE, Future::succeededFuture);
        b.serve(READ, _ -> Future.succeededFuture("b"));
        c.serve(WRITE, request -> Future.succeededFuture(request).onSuccess(written::add));
        String large = "x".repeat(200_000);

        hang = cluster.registryHolders().getFirst().hangRegistry();

        Eventually.holds(
                "the caller has noticed",
                () -> a.bus()
                        .call(PROBE.waiting(Duration.ofMillis(200)), "x")
                        .transform(reply -> Future.succeededFuture(reply.succeeded()))
                        .await());
        assertThat(a.bus().call(READ, "x").await()).isEqualTo("b");
        assertThat(a.bus().call(WRITE, "small").await()).isEqualTo("small");
        assertThat(a.bus().call(WRITE.on(c.id()), large).await()).isEqualTo(large);
        assertThat(written).containsExactly("small", large);
    }

    @Test
    void aMemberThatComesBackDoesNotDeleteTheEntriesOfThoseThatItHadLost() {
        List<Member> holders = cluster.registryHolders();
        Member owner = holders.getFirst();
        Member returning = holders.getLast();
        MultiMap<String, Object> registry = owner.hazelcast().getMultiMap("__vertx.subs");
        Future.all(IntStream.range(0, 500)
                        .mapToObj(number -> owner.bus()
                                .vertx()
                                .eventBus()
                                .consumer("kept." + number, _ -> {})
                                .completion())
                        .toList())
                .await();
        List<String> deleted = new CopyOnWriteArrayList<>();
        registry.addEntryListener(
                new EntryAdapter<String, Object>() {
                    @Override
                    public void entryRemoved(EntryEvent<String, Object> event) {
                        deleted.add(event.getKey());
                    }
                },
                false);

        returning.leaveAndMergeInto(owner);

        returning.serve(READ, _ -> Future.succeededFuture("back"));
        Eventually.passes(() -> assertThat(
                        owner.bus().call(READ, "x").otherwise("not yet").await())
                .isEqualTo("back"));
        assertThat(deleted.stream()
                        .filter(address -> address.startsWith("kept."))
                        .count())
                .isZero();
    }

    /** To the sender, a member that never takes up the message is the same as a message that was lost. */
    @Test
    void aMigrationWithNoAnswerDoesNotCloseTheRegistry() {
        List<Member> holders = cluster.registryHolders();
        Member owner = holders.get(0);
        Member successor = holders.get(2);
        hang = successor.hangRegistry();
        holders.get(1).hazelcast().getLifecycleService().terminate();
        Eventually.holds("a new copy is on its way", () -> owner.registry().isMigrating());

        Future<Void> registered =
                owner.bus().vertx().eventBus().consumer("test.new", _ -> {}).completion();

        Eventually.holds("the registry has answered", registered::isComplete);
        assertThat(registered.cause()).isNull();
    }
}
