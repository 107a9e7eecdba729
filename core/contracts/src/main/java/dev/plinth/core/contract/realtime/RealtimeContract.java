package dev.plinth.core.contract.realtime;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Between a gateway, which holds the sockets, and the realtime service, which judges and encodes events.
 *
 * <p>A subscription is prepared once, which fixes its position, and is then served through a channel. A channel can be
 * dropped by either side at any time: when its client is slow, its token lapses or a node dies. The gateway then opens
 * another from the last position, so nothing is lost and nothing needs to be buffered.
 */
public final class RealtimeContract {
    private static final Duration PROMPTLY = Duration.ofSeconds(5);

    /** How often a gateway renews its channels. One that has not been renewed for four times as long is dropped. */
    public static final Duration RENEWAL_INTERVAL = Duration.ofSeconds(3);

    public static final Endpoint<Prepare, Prepared> PREPARE =
            Endpoint.read("realtime.prepare", Prepare.class, Prepared.class);
    public static final Endpoint<Open, Node> OPEN =
            Endpoint.of("realtime.open", Open.class, Node.class).waiting(PROMPTLY);

    /** Served by each realtime node under its own id, as are the next two. */
    public static final Endpoint<Channels, Positions> RENEW =
            Endpoint.of("realtime.renew", Channels.class, Positions.class).waiting(PROMPTLY);

    public static final Endpoint<Channels, Nothing> CLOSE =
            Endpoint.of("realtime.close", Channels.class, Nothing.class).waiting(PROMPTLY);
    public static final Endpoint<Settle, Nothing> SETTLE =
            Endpoint.of("realtime.settle", Settle.class, Nothing.class).waiting(PROMPTLY);

    /** Served by each gateway verticle under its own id. It answers with the channels that it has dropped instead. */
    public static final Endpoint<Deliveries, Channels> DELIVER =
            Endpoint.of("gateway.deliver", Deliveries.class, Channels.class).waiting(PROMPTLY);

    private RealtimeContract() {}

    /** Checks a subscription, and creates its group if that is new. */
    public record Prepare(
            Scope scope,
            String table,
            SubscriptionTarget interest,
            @Nullable String group,
            @Nullable String since) {}

    /**
     * A subscription that may be opened.
     *
     * @param interest for a group, the one that it was created with
     * @param filter the interest as a filter for a list
     */
    public record Prepared(
            long tableId,
            long position,
            SubscriptionTarget interest,
            Filter filter,
            @Nullable String groupId) {}

    /** @param window for a group's member, how many events it may leave unacknowledged */
    public record Open(
            String channel,
            String gateway,
            Caller.Account caller,
            Prepared subscription,
            long position,
            int window,
            boolean bigNumbersAsText) {}

    public record Node(String id) {}

    public record Channels(List<String> ids) {}

    /** For each channel that is still open, how far it has been served. */
    public record Positions(Map<String, Long> byChannel) {}

    /** An ACK, or a NACK. */
    public record Settle(String channel, String ackId, boolean done) {}

    public record Deliveries(String node, List<Delivery> deliveries) {}

    @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, property = "kind")
    public sealed interface Delivery {
        List<String> channels();

        /** @param json an array of events as clients get them */
        record Events(List<String> channels, String json, long position) implements Delivery {}

        /** The subscription cannot go on. */
        record End(List<String> channels, ErrorCode code, String message) implements Delivery {}
    }
}
