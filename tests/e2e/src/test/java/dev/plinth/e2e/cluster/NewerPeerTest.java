package dev.plinth.e2e.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.plinth.core.bus.Node;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.e2e.cluster.TestCluster.Member;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two versions of one contract, as they meet during an upgrade. */
class NewerPeerTest {
    private static final Endpoint<Old, Old> OLD = Endpoint.of("test.echo", Old.class, Old.class);
    private static final Endpoint<New, New> NEW = Endpoint.of("test.echo", New.class, New.class);

    private final TestCluster cluster = new TestCluster(Duration.ofMinutes(1));
    private final Member older = cluster.add("older");
    private final Member newer = cluster.add("newer");

    enum OldColour {
        RED
    }

    enum NewColour {
        RED,
        BLUE
    }

    record Old(String text, OldColour colour) {}

    record New(String text, NewColour colour, Map<String, Integer> added, boolean flag) {}

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void anOlderNodeIgnoresNewFieldsAndANewerOneFindsThemEmpty() {
        older.serve(OLD, Future::succeededFuture);

        New echo = newer.bus()
                .call(NEW, new New("x", NewColour.RED, Map.of("a", 1), true))
                .await();

        assertThat(echo).isEqualTo(new New("x", NewColour.RED, null, false));
    }

    @Test
    void aRequestThatAnOlderNodeCannotReadGoesToOneThatCan() {
        New blue = new New("x", NewColour.BLUE, Map.of(), false);
        older.serve(OLD, Future::succeededFuture);
        RemoteCallsTest.assertRefused(newer.bus().call(NEW, blue), ErrorCode.UNAVAILABLE, "not available");

        Member upgraded = cluster.add("upgraded");
        upgraded.enter(Node.Phase.DRAINING);
        upgraded.serve(NEW, Future::succeededFuture);

        assertThat(newer.bus().call(NEW, blue).await()).isEqualTo(blue);
    }

    @Test
    void anAnswerThatAnOlderNodeCannotReadIsA503() {
        newer.serve(
                NEW,
                request -> Future.succeededFuture(new New("x", NewColour.valueOf(request.text()), Map.of(), true)));

        assertThat(older.bus().call(OLD, new Old("RED", OldColour.RED)).await()).isEqualTo(new Old("x", OldColour.RED));
        RemoteCallsTest.assertRefused(
                older.bus().call(OLD, new Old("BLUE", OldColour.RED)), ErrorCode.TIMEOUT, "cannot read");
    }
}
