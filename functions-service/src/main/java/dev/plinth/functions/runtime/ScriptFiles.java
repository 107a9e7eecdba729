package dev.plinth.functions.runtime;

import static dev.plinth.core.settings.SettingRegistry.PUBLIC_URL;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.access.Scope;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.files.FileDetails;
import dev.plinth.core.contract.files.FileRecord;
import dev.plinth.core.contract.files.FileRecordsContract;
import dev.plinth.core.contract.files.FilesContract;
import dev.plinth.core.contract.scripts.DataCall;
import dev.plinth.core.contract.stream.StreamContract.Chunk;
import dev.plinth.core.contract.stream.StreamContract.Offer;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.http.ContentDisposition;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.Json;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.stream.Source;
import dev.plinth.core.stream.Streams;
import dev.plinth.functions.sandbox.HostAnswer;
import dev.plinth.functions.sandbox.HostCall;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * {@code ctx.files}. Records go the way of {@code ctx.db}, so they join the run's transaction and need no second
 * connection. Bytes go to and from the storage service.
 */
final class ScriptFiles implements ContextPart {
    private static final List<String> DETAILS = List.of("filename", "type", "folder", "isPublic");
    private static final int DEFAULT_EXPIRY_SECONDS = 3_600;

    private final Bus bus;
    private final Context context;
    private final Streams<Chunk> streams;
    private final String publicUrl;

    /** A run's files whose bytes are stored and that have no record yet, by their ids. */
    private record Staged(Map<String, FileRecordsContract.Create> files) {}

    ScriptFiles(Bus bus, Settings settings) {
        this.bus = bus;
        this.context = bus.vertx().getOrCreateContext();
        this.streams = new Streams<>(bus, Chunk.class, settings);
        this.publicUrl = settings.get(PUBLIC_URL).orElse("");
    }

    @Override
    public Future<HostAnswer> answer(ScriptRun run, HostCall call) {
        run.host().leavingProcess();
        Scope scope = ScriptCallers.acting(
                run.invocation().scope(), call.arguments().path(0).asBoolean());
        JsonNode subject = call.arguments().path(1);
        JsonNode options = call.arguments().path(2);
        return switch (call.name()) {
            case "$files.get" -> get(run, find(run, scope, subject));
            case "$files.sign" -> sign(find(run, scope, subject), form(options, List.of("expiresIn")));
            case "$files.stage" -> stage(run, scope, form(options, DETAILS), subject.asInt());
            case "$files.create" -> create(run, scope, subject.asText());
            default -> throw new IllegalArgumentException("ctx has no " + call.name());
        };
    }

    private static FileRecord find(ScriptRun run, Scope scope, JsonNode id) {
        if (!id.isTextual()) {
            throw ErrorCode.INVALID_REQUEST.because("ctx.files needs the file's id, as a string.");
        }
        return record(run.host().carryOut(DataCall.findFile(scope, id.asText())));
    }

    private Future<HostAnswer> get(ScriptRun run, FileRecord file) {
        Map<String, String> headers =
                new HashMap<>(ContentDisposition.headers(file.mimetype(), file.filename(), false));
        headers.put("content-length", Long.toString(file.blob().size()));
        return bus.call(
                        FilesContract.READ,
                        new FilesContract.Read(file.blob().key(), 0, file.blob().size()))
                .compose(bytes -> HostAnswer.of(Json.object()
                        .put("stream", run.session().offer(streams.open(bytes)))
                        .set("headers", Json.tree(headers))));
    }

    private Future<HostAnswer> sign(FileRecord file, Form options) {
        int seconds = options.integer("expiresIn", DEFAULT_EXPIRY_SECONDS, 1, Integer.MAX_VALUE);
        return bus.call(FilesContract.SIGN_FOUND, new FilesContract.SignFound(file.id(), seconds))
                .compose(signature -> HostAnswer.of(Json.tree(
                        FilesContract.SignedUrl.of(publicUrl, file.id().toString(), signature))));
    }

    /** It must not wait for the bytes, since the script may be getting them through other calls of this run. */
    private Future<HostAnswer> stage(ScriptRun run, Scope scope, Form given, int stream) {
        FileDetails details = new FileDetails(
                given.optionalText("filename").orElse("file"),
                given.optionalText("type").orElse(null),
                given.optionalText("folder").orElse(null),
                given.flag("isPublic", false),
                null);
        Staged staged = staged(run);
        Source<Chunk> bytes = run.session().open(stream);
        Promise<Offer> offered = Promise.promise();
        context.runOnContext(_ -> streams.offer(bytes).onComplete(offered));
        return bus.call(
                        FilesContract.STAGE,
                        new FilesContract.Stage(
                                scope.caller(), details, offered.future().await()))
                .andThen(_ -> bytes.close())
                .compose(file -> {
                    staged.files().put(file.id().toString(), file);
                    return HostAnswer.of(TextNode.valueOf(file.id().toString()));
                });
    }

    private Future<HostAnswer> create(ScriptRun run, Scope scope, String id) {
        FileRecordsContract.Create file = requireNonNull(staged(run).files().remove(id));
        try {
            return HostAnswer.of(record(run.host()
                            .carryOut(DataCall.createFile(scope, run.host().depth(), file)))
                    .shown());
        } catch (PlinthException failure) {
            // After a failure of the server, the record may have been made all the same.
            if (failure.status() < 500 && failure.code() != ErrorCode.CANCELLED) {
                discard(file);
            }
            throw failure;
        }
    }

    private Staged staged(ScriptRun run) {
        return run.state(Staged.class, () -> {
            Staged staged = new Staged(new ConcurrentHashMap<>());
            run.session().ended().onCancel(() -> staged.files().values().forEach(this::discard));
            return staged;
        });
    }

    /** Nobody waits for it. If it is lost, the bytes go when they expire. */
    private void discard(FileRecordsContract.Create file) {
        bus.call(FilesContract.DISCARD, file.blob());
    }

    private static FileRecord record(JsonNode json) {
        return Json.read(Json.bytes(json), FileRecord.class);
    }

    private static Form form(JsonNode options, List<String> keys) {
        if (!(options instanceof ObjectNode object)) {
            throw ErrorCode.INVALID_REQUEST.because("The options of ctx.files must be an object.");
        }
        return new Form(object).allowing(keys);
    }
}
