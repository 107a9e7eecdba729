package dev.plinth.gateway.files;

import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;
import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.http.Route.Audience.BY_RULES;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.backup.BackupContract;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FileRecordsContract.FileRef;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.files.FilesContract.SignedUrl;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.ContentDisposition;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.Default;
import dev.plinth.core.json.Api.Doc;
import dev.plinth.core.json.Api.Named;
import dev.plinth.core.json.Api.NullRefused;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.json.Api.OtherKeys;
import dev.plinth.core.json.Api.Range;
import dev.plinth.core.json.FormErrors;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.RequestBody;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.BodyStreams;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.OnReplica;
import dev.plinth.gateway.http.Parameter;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.RouteDocumentation.Payload;
import dev.plinth.gateway.http.Routes;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The routes of files, of their bytes, and of backups. */
public final class FileRoutes {
    private static final String FILE = "/api/files/:id";
    private static final String ASSET = "/api/assets/:id";

    /** Room in a form for all but the file's own bytes. */
    private static final long FORM_BYTES = 1 << 20;

    /** The refusals that signing was released with. */
    private static final FormErrors SIGNING_ERRORS = new FormErrors() {
        @Override
        public PlinthException unknownKey(String key, List<String> known) {
            return ErrorCode.UNKNOWN_FIELD.because("The body takes only \"expiresIn\", in seconds.");
        }

        @Override
        public PlinthException missing(String key, String expected, JsonNode given) {
            return invalid(key, expected, given);
        }

        @Override
        public PlinthException invalid(String key, String expected, JsonNode given) {
            return ErrorCode.INVALID_VALUE.because("\"expiresIn\" must be a whole number of seconds, 1 or more.");
        }
    };

    private final Bus bus;
    private final long mostBytes;
    private final BodyStreams bodyStreams;
    private final String publicUrl;

    record FileUpload(
            byte[] file,
            @Nullable String filename,
            @Nullable UUID folder,
            @Default("false") boolean isPublic) {}

    /** Not bound: admins may add columns to the table of files, so the query engine reads it as it does any record. */
    @Doc("Under the `updateRule` of `file_definition`, a column that was added to it may be given too.")
    record FileChanges(
            @Nullable String filename,
            @OrNull @Nullable UUID folder,
            @Nullable Boolean isPublic) {}

    @Named("FileRecord")
    @OtherKeys
    record ShownFile(
            UUID id,
            String filename,
            String mimetype,

            @Doc("Text in a list that is asked for with big numbers as strings.") @AnyOf({long.class, String.class})
            JsonNode filesize,

            String sha256,
            boolean isPublic,
            @OrNull UUID folder,
            @OrNull String uploadedBy,
            Instant createdAt,
            Instant updatedAt) {}

    record SignRequest(
            @Doc("In seconds.") @Range(min = 1) @Default("3600") @NullRefused
            long expiresIn) {}

    public FileRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.mostBytes = Limits.from(settings).fileBytes();
        this.bodyStreams = new BodyStreams(bus, settings);
        this.publicUrl = settings.get(PUBLIC_URL).orElse("").replaceFirst("/+$", "");
    }

    public void mount(Routes routes) {
        new TusRoutes(bus, bodyStreams, mostBytes, publicUrl).mount(routes);
        mountRecords(routes);
        mountDownloads(routes);
    }

    private void mountRecords(Routes routes) {
        Shape file = Shape.of(ShownFile.class);
        routes.post("/api/files", BY_RULES, "Upload a file")
                .streaming()
                .accepts(new Payload(null, List.of("multipart/form-data"), Shape.of(FileUpload.class), true))
                .reply(201, file, "The file's record.")
                .handle(this::upload);
        routes.get(FILE, BY_RULES, "Get a file's record")
                .reply(200, file, "The file's record.")
                .handle(exchange ->
                        bus.call(FileRecordsContract.GET, fileOf(exchange)).map(FileRecord::shown));
        routes.patch(FILE, BY_RULES, "Rename, move or publish a file")
                .accepts(FileChanges.class)
                .reply(200, file, "The file's record.")
                .handle((exchange, body) -> bus.call(
                                FileRecordsContract.UPDATE,
                                new FileRecordsContract.Update(fileOf(exchange), body.object()))
                        .map(FileRecord::shown));
        routes.delete(FILE, BY_RULES, "Delete a file")
                .noContent()
                .handle(exchange -> bus.call(FileRecordsContract.DELETE, fileOf(exchange)));
    }

    private void mountDownloads(Routes routes) {
        routes.post(FILE + "/sign", BY_RULES, "Make a URL of a file that expires")
                .onlyReads()
                .body(RequestBody.of(SignRequest.class, SIGNING_ERRORS).orEmpty())
                .reply(200, SignedUrl.class, "A URL that needs no token.")
                .handle(this::sign);
        AssetRoute assets = new AssetRoute(bus, bodyStreams);
        routes.get(ASSET, BY_RULES, "Download a file")
                .parameters(AssetParameters.DOWNLOAD)
                .parameters(AssetParameters.OF_IMAGES.toArray(Parameter[]::new))
                .responds(200, Payload.bytes("The bytes, streamed.", "application/octet-stream"))
                .handle(assets::handle);
        routes.route(HttpMethod.HEAD, ASSET, BY_RULES, "Get the headers of a download")
                .streaming()
                .handle(assets::handle);
        routes.get("/api/backup", ADMINS, "Download a backup of everything")
                .onReplica(OnReplica.REFUSE)
                .responds(200, Payload.bytes("The archive, streamed.", "application/zip"))
                .handle(this::backUp);
    }

    private static FileRef fileOf(Exchange exchange) {
        return new FileRef(exchange.caller(), exchange.path("id"));
    }

    private Future<JsonNode> upload(Exchange exchange) {
        bodyStreams.checkLength(exchange, FORM_BYTES);
        String type = requireNonNullElse(exchange.header("content-type"), "");
        return bodyStreams
                .receive(
                        exchange,
                        body -> bus.call(FilesContract.UPLOAD, new FilesContract.Upload(exchange.caller(), type, body)))
                .map(FileRecord::shown);
    }

    private Future<SignedUrl> sign(Exchange exchange, SignRequest body) {
        FileRef file = fileOf(exchange);
        return bus.call(FilesContract.SIGN, new FilesContract.Sign(file, body.expiresIn()))
                .map(signature -> SignedUrl.of(publicUrl, file.id(), signature));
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
