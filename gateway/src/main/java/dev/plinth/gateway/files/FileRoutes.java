package dev.plinth.gateway.files;

import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.backup.BackupContract;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileRef;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Body;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.ContentDisposition;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route.Audience;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;

/** The routes of files, of their bytes, and of backups. */
public final class FileRoutes {
    private static final String FILE = "/api/files/:id";
    private static final String ASSET = "/api/assets/:id";
    private static final long DEFAULT_SIGNED_SECONDS = 3_600;

    /** Room in a form for all but the file's own bytes. */
    private static final long FORM_BYTES = 1 << 20;

    private final Bus bus;
    private final long mostBytes;
    private final BodyStreams bodyStreams;
    private final String publicUrl;

    public FileRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.mostBytes = Limits.from(settings).fileBytes();
        this.bodyStreams = new BodyStreams(bus, settings);
        this.publicUrl = settings.get(PUBLIC_URL).orElse("").replaceFirst("/+$", "");
    }

    public void mount(Routes routes) {
        new TusRoutes(bus, bodyStreams, mostBytes, publicUrl).mount(routes);
        routes.post("/api/files", Audience.BY_RULES, "Upload a file")
                .streaming()
                .handle(this::upload);
        routes.get(FILE, Audience.BY_RULES, "Get a file's record")
                .handle(exchange ->
                        bus.call(FileRecordsContract.GET, fileOf(exchange)).map(file -> Reply.ok(file.shown())));
        routes.patch(FILE, Audience.BY_RULES, "Rename, move or publish a file").handle(this::update);
        routes.delete(FILE, Audience.BY_RULES, "Delete a file")
                .handle(exchange ->
                        bus.call(FileRecordsContract.DELETE, fileOf(exchange)).map(Reply.noContent()));
        routes.post(FILE + "/sign", Audience.BY_RULES, "Make a URL of a file that expires")
                .onlyReads()
                .handle(this::sign);
        AssetRoute assets = new AssetRoute(bus, bodyStreams);
        routes.get(ASSET, Audience.BY_RULES, "Download a file").handle(assets);
        routes.route(HttpMethod.HEAD, ASSET, Audience.BY_RULES, "Get the headers of a download")
                .streaming()
                .handle(assets);
        routes.get("/api/backup", Audience.ADMINS, "Download a backup of everything")
                .onReplica(OnReplica.REFUSE)
                .handle(this::backUp);
    }

    private static FileRef fileOf(Exchange exchange) {
        return new FileRef(exchange.caller(), exchange.path("id"));
    }

    private Future<Reply> upload(Exchange exchange) {
        bodyStreams.checkLength(exchange, FORM_BYTES);
        String type = requireNonNullElse(exchange.header("content-type"), "");
        return bodyStreams
                .receive(
                        exchange,
                        body -> bus.call(FilesContract.UPLOAD, new FilesContract.Upload(exchange.caller(), type, body)))
                .map(file -> Reply.json(201, file.shown()));
    }

    private Future<Reply> update(Exchange exchange) {
        return bus.call(
                        FileRecordsContract.UPDATE,
                        new FileRecordsContract.Update(
                                fileOf(exchange), exchange.body().object()))
                .map(file -> Reply.ok(file.shown()));
    }

    private Future<Reply> sign(Exchange exchange) {
        FileRef file = fileOf(exchange);
        return bus.call(FilesContract.SIGN, new FilesContract.Sign(file, lifetime(exchange.body())))
                .map(signature -> Reply.ok(Json.object()
                        .put(
                                "url",
                                "%s/api/assets/%s?expires=%d&signature=%s"
                                        .formatted(
                                                publicUrl,
                                                file.id().toLowerCase(Locale.ROOT),
                                                signature.expires(),
                                                signature.value()))
                        .put(
                                "expiresAt",
                                Instant.ofEpochSecond(signature.expires()).toString())));
    }

    private static long lifetime(Body body) {
        ObjectNode options = body.objectOrEmpty();
        JsonNode seconds = options.path("expiresIn");
        if (options.size() > (seconds.isMissingNode() ? 0 : 1)) {
            throw ErrorCode.UNKNOWN_FIELD.because("The body takes only \"expiresIn\", in seconds.");
        }
        if (seconds.isMissingNode()) {
            return DEFAULT_SIGNED_SECONDS;
        }
        if (!seconds.isIntegralNumber() || !seconds.canConvertToLong() || seconds.longValue() < 1) {
            throw ErrorCode.INVALID_VALUE.because("\"expiresIn\" must be a whole number of seconds, 1 or more.");
        }
        return seconds.longValue();
    }

    private Future<Reply> backUp(Exchange exchange) {
        Map<String, String> headers = Map.of(
                "content-type", "application/zip",
                "content-disposition", ContentDisposition.of(true, "plinth-backup.zip"),
                "cache-control", "no-store");
        return bus.call(BackupContract.TAKE, new BackupContract.Request(exchange.caller()))
                .compose(archive -> bodyStreams.send(archive, exchange, 200, headers));
    }
}
