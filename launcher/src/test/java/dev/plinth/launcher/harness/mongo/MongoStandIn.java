package dev.plinth.launcher.harness.mongo;

import de.bwaldvogel.mongo.MongoServer;
import de.bwaldvogel.mongo.backend.memory.MemoryBackend;
import de.bwaldvogel.mongo.backend.memory.MemoryDatabase;
import de.bwaldvogel.mongo.bson.Document;
import de.bwaldvogel.mongo.exception.MongoServerError;
import de.bwaldvogel.mongo.wire.MongoDatabaseHandler;
import de.bwaldvogel.mongo.wire.message.MessageHeader;
import de.bwaldvogel.mongo.wire.message.MongoMessage;
import dev.plinth.launcher.harness.LoopbackCertificate;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.slf4j.LoggerFactory;

/**
 * mongo-java-server on loopback, with what Plinth needs of MongoDB 6.0 and it lacks added by the classes beside this
 * one. It is no MongoDB: it keeps nothing on disk, has no query planner and ignores time limits.
 */
public final class MongoStandIn extends MemoryBackend implements AutoCloseable {
    private static final int WIRE_VERSION = 17;
    private static final Set<String> ALTERATIONS = Set.of("collMod", "drop", "createIndexes", "dropIndexes");

    private final boolean replicated;
    private final MongoServer server = new MongoServer(this);
    private final Map<String, Fault> faults = new ConcurrentHashMap<>();
    private final Map<Object, String> databaseOfSession = new ConcurrentHashMap<>();

    /** Stands between one application's commands and the server. It gives the answer, or null to drop the connection. */
    @FunctionalInterface
    public interface Fault {
        Document answer(Document command, Supplier<Document> server);
    }

    /** @param replicated whether it passes for a replica set, with simulated {@link Transactions} */
    public MongoStandIn(boolean replicated) {
        this.replicated = replicated;
    }

    public MongoStandIn withTls(LoopbackCertificate own) throws IOException, GeneralSecurityException {
        byte[] key = Base64.getMimeDecoder().decode(Files.readString(own.key()).replaceAll("-----.*-----", ""));
        server.enableSsl(
                KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(key)), null, (X509Certificate)
                        CertificateFactory.getInstance("X.509")
                                .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(own.certificate()))));
        return this;
    }

    public MongoStandIn start() {
        server.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1, 2);
        return this;
    }

    public String url(String database) {
        return "mongodb://" + address() + "/" + database;
    }

    /** Gives the URL at which a client meets the fault. */
    public String urlWith(String url, Fault fault) {
        String application = "faulty" + UUID.randomUUID();
        faults.put(application, fault);
        return url + "?appName=" + application;
    }

    public static Document error(int code, String message) {
        return new Document("ok", 0).append("code", code).append("errmsg", message);
    }

    @Override
    public MemoryDatabase openOrCreateDatabase(String name) {
        return new StandInDatabase(name, getCursorRegistry());
    }

    /** Only a connection's greeting arrives here. Later commands get threads of their own, since some have to wait. */
    @Override
    public Document handleCommand(Channel channel, String database, String name, Document greeting) {
        Document application =
                (Document) ((Document) greeting.get("client")).getOrDefault("application", new Document());
        Fault fault = faults.getOrDefault(String.valueOf(application.get("name")), (_, answer) -> answer.get());
        String stock = channel.pipeline().context(MongoDatabaseHandler.class).name();
        channel.pipeline().addBefore(stock, null, new SimpleChannelInboundHandler<MongoMessage>() {
            @Override
            protected void channelRead0(ChannelHandlerContext context, MongoMessage message) {
                Thread.startVirtualThread(
                        () -> reply(message, fault.answer(message.getDocument(), () -> answer(message))));
            }
        });
        return hello();
    }

    @Override
    public void close() {
        server.stopListening();
    }

    private static void reply(MongoMessage request, Document answer) {
        if (answer == null) {
            request.getChannel().close().awaitUninterruptibly();
        } else {
            request.getChannel()
                    .writeAndFlush(new MongoMessage(
                            request.getChannel(),
                            new MessageHeader(0, request.getHeader().getRequestID()),
                            answer))
                    .awaitUninterruptibly();
        }
    }

    private Document answer(MongoMessage message) {
        Document command = message.getDocument();
        String name = command.keySet().iterator().next();
        if (name.equalsIgnoreCase("hello") || name.equalsIgnoreCase("isMaster")) {
            return hello();
        }
        try {
            String[] renamed = name.equals("renameCollection") ? ((String) command.get(name)).split("\\.", 2) : null;
            StandInDatabase database =
                    (StandInDatabase) resolveDatabase(renamed == null ? databaseOf(message) : renamed[0]);
            String altered =
                    renamed != null ? renamed[1] : ALTERATIONS.contains(name) ? (String) command.get(name) : null;
            return database.exclusively(
                    command,
                    altered,
                    () -> name.equals("dropIndexes")
                            ? database.dropIndex(command)
                            : super.handleCommand(message.getChannel(), message.getDatabaseName(), name, command));
        } catch (MongoServerError refused) {
            return error(refused.getCode(), refused.getMessageWithoutErrorCode());
        } catch (RuntimeException | AssertionError fault) {
            LoggerFactory.getLogger(MongoStandIn.class).error("The stand-in failed at {}", name, fault);
            return error(8, fault.toString());
        }
    }

    /** A commit or an abort is sent to {@code admin}, and belongs where its session last was. */
    private String databaseOf(MongoMessage message) {
        Object session = message.getDocument().get("lsid");
        if (!message.getDocument().containsKey("autocommit")) {
            return message.getDatabaseName();
        }
        return databaseOfSession.compute(
                session, (_, last) -> message.getDatabaseName().equals("admin") ? last : message.getDatabaseName());
    }

    private Document hello() {
        Document hello = new Document("ok", 1)
                .append("ismaster", true)
                .append("isWritablePrimary", true)
                .append("minWireVersion", 0)
                .append("maxWireVersion", WIRE_VERSION)
                .append("maxWriteBatchSize", 100_000)
                .append("logicalSessionTimeoutMinutes", 30);
        return replicated ? hello.append("setName", "simulated").append("hosts", List.of(address())) : hello;
    }

    private String address() {
        return "127.0.0.1:" + server.getLocalAddress().getPort();
    }
}
