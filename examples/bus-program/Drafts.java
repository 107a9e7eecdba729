import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.eventbus.Message;
import io.vertx.core.eventbus.ReplyException;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A program of its own on Plinth's bus. It keeps the ids of the unpublished articles, and gives them to scripts.
 *
 * <p>Arguments: the folder that {@code plinth certificate} wrote, a member's {@code host:port}, and a port of its own.
 */
public final class Drafts extends VerticleBase {
    private static final String HOST = "127.0.0.1";
    private static final int PAGE = 500;
    private static final int GAP = 410;

    private final Set<Long> drafts = new TreeSet<>();

    public static void main(String[] arguments) throws IOException {
        Path issued = Path.of(arguments[0]);
        Config hazelcast = hazelcast(issued, arguments[1], Integer.parseInt(arguments[2]));
        Vertx vertx = Vertx.builder()
                .with(new VertxOptions().setEventBusOptions(mutualTls(issued)))
                .withClusterManager(new HazelcastClusterManager(hazelcast))
                .buildClustered()
                .await();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> vertx.close().await()));
        vertx.deployVerticle(new Drafts()).await();
    }

    private static EventBusOptions mutualTls(Path issued) {
        return new EventBusOptions()
                .setHost(HOST)
                .setSsl(true)
                .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
                .setClientAuth(ClientAuth.REQUIRED)
                .setTrustAll(false)
                .setTrustOptions(new PemTrustOptions().addCertPath(issued + "/ca.pem"))
                .setKeyCertOptions(new PemKeyCertOptions()
                        .setCertPath(issued + "/cert.pem")
                        .setKeyPath(issued + "/key.pem"));
    }

    /** A lite member holds none of the registry, so Plinth's nodes never wait for this program. */
    private static Config hazelcast(Path issued, String member, int port) throws IOException {
        Config config = new Config()
                .setClusterName(Files.readString(issued.resolve("cluster-name")).strip())
                .setLiteMember(true)
                .setProperty("hazelcast.partition.count", "1")
                .setProperty("hazelcast.heartbeat.interval.seconds", "1")
                .setProperty("hazelcast.max.no.heartbeat.seconds", "10")
                .setProperty("hazelcast.merge.first.run.delay.seconds", "2")
                .setProperty("hazelcast.merge.next.run.delay.seconds", "2")
                .setProperty("hazelcast.phone.home.enabled", "false")
                .setProperty("hazelcast.socket.bind.any", "false")
                .setProperty("hazelcast.local.localAddress", HOST);
        config.getSerializationConfig().setJavaSerializationFilterConfig(new JavaSerializationFilterConfig());
        JoinConfig join = config.getAdvancedNetworkConfig()
                .setEnabled(true)
                .setMemberEndpointConfig(new ServerSocketEndpointConfig().setPort(port))
                .getJoin();
        join.getMulticastConfig().setEnabled(false);
        join.getAutoDetectionConfig().setEnabled(false);
        join.getTcpIpConfig().setEnabled(true).setMembers(List.of(member));
        return config;
    }

    @Override
    public Future<?> start() {
        load();
        return vertx.eventBus()
                .consumer(
                        "extensions.drafts.ids",
                        call -> call.reply(JsonObject.of("value", new JsonArray(List.copyOf(drafts)))))
                .completion();
    }

    /** The position is taken before the list, so no change falls between them. */
    private void load() {
        drafts.clear();
        call("plinth.changes.next", new JsonObject())
                .compose(now -> listAfter(0).map(now.getString("position")))
                .onSuccess(position -> {
                    System.out.println("Following, from the drafts " + drafts);
                    follow(position);
                })
                .onFailure(failure -> retry(failure, this::load));
    }

    private Future<Void> listAfter(long id) {
        JsonObject options = JsonObject.of("filter", "published = false && id > " + id, "sort", "id", "perPage", PAGE);
        return call("plinth.records.list", JsonObject.of("options", options)).compose(page -> {
            JsonArray items = page.getJsonArray("items");
            items.forEach(item -> drafts.add(((JsonObject) item).getLong("id")));
            return items.size() < PAGE
                    ? Future.succeededFuture()
                    : listAfter(items.getJsonObject(PAGE - 1).getLong("id"));
        });
    }

    private void follow(String position) {
        call("plinth.changes.next", JsonObject.of("after", position, "wait", 5))
                .onSuccess(page -> {
                    page.getJsonArray("items").forEach(change -> apply((JsonObject) change));
                    follow(page.getString("position"));
                })
                .onFailure(failure -> retry(
                        failure,
                        failure instanceof ReplyException refusal && refusal.failureCode() == GAP
                                ? this::load
                                : () -> follow(position)));
    }

    private void apply(JsonObject change) {
        JsonObject article = change.getJsonObject("record");
        if (change.getString("action").equals("delete") || article.getBoolean("published")) {
            drafts.remove(article.getLong("id"));
        } else {
            drafts.add(article.getLong("id"));
        }
    }

    private Future<JsonObject> call(String address, JsonObject body) {
        DeliveryOptions options = new DeliveryOptions().addHeader("caller", "drafts").setSendTimeout(10_000);
        return vertx.eventBus()
                .<JsonObject>request(address, body.put("table", "articles"), options)
                .map(Message::body);
    }

    /** A node may be starting, or may have gone in the middle of a call. */
    private void retry(Throwable failure, Runnable step) {
        System.err.println("Trying again: " + failure.getMessage());
        vertx.setTimer(1_000, timer -> step.run());
    }
}
