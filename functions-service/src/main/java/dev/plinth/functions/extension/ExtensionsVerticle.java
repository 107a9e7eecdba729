package dev.plinth.functions.extension;

import static dev.plinth.core.settings.SettingRegistry.EXTENSIONS_DIR;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.extensions.PublicContract;
import dev.plinth.core.contract.extensions.PublicContract.ScriptMessage;
import dev.plinth.core.contract.schema.CatalogContract;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.error.StartupException;
import dev.plinth.core.events.ChangeFollower;
import dev.plinth.core.json.Json;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.functions.api.Extension;
import dev.plinth.functions.api.Refusal;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts the extensions in the operator's folder, and connects what they register to the server. */
public final class ExtensionsVerticle extends VerticleBase {
    private static final Logger log = LoggerFactory.getLogger(ExtensionsVerticle.class);
    private static final int MOST_UNDER_WAY = 1_024;
    private static final Duration LONGEST_START = Duration.ofMinutes(1);

    private final Bus bus;
    private final Settings settings;
    private final ScriptRunner scripts;
    private final Procedures procedures;
    private final CatalogFollower catalogs;
    private final List<Started> started = new CopyOnWriteArrayList<>();
    private final List<ChangeFollower> followers = new ArrayList<>();

    private record Started(Extension extension, ExtensionRegistry offerings, ChangeListeners listeners) {}

    public ExtensionsVerticle(Bus bus, Settings settings, ScriptRunner scripts) {
        this.bus = bus;
        this.settings = settings;
        this.scripts = scripts;
        this.procedures = new Procedures(bus.vertx(), "calls to extensions", MOST_UNDER_WAY);
        this.catalogs = new CatalogFollower(bus);
    }

    @Override
    public Future<?> start() {
        scripts.provide("bus.call", _ -> this::callFromScript);
        return procedures.run(this::startExtensions).compose(_ -> connect()).compose(_ -> deployVerticles());
    }

    @Override
    public Future<?> stop() {
        return Future.join(followers.stream().map(ChangeFollower::stop).toList())
                .compose(_ -> procedures.run(() -> {
                    started.reversed().forEach(each -> each.extension().stop());
                    return Nothing.NOTHING;
                }));
    }

    private Nothing startExtensions() {
        for (Extension extension : ExtensionJars.load(settings.get(EXTENSIONS_DIR))) {
            ChangeListeners listeners =
                    new ChangeListeners(FieldCipher.from(settings), Limits.from(settings), bus.clock());
            ExtensionRegistry offerings = new ExtensionRegistry(bus, extension.name(), listeners);
            try {
                extension.start(offerings);
            } catch (RuntimeException | LinkageError failure) {
                throw failedToStart(extension, failure);
            }
            started.add(new Started(extension, offerings, listeners));
            log.info("Started the extension {}", extension.name());
        }
        return Nothing.NOTHING;
    }

    private Future<?> connect() {
        ExtensionRoutes routes = new ExtensionRoutes(
                bus,
                started.stream()
                        .flatMap(each -> each.offerings().routes().stream())
                        .toList());
        List<Future<?>> steps = new ArrayList<>();
        steps.add(bus.serve(
                ScriptsContract.EXTENSION_ROUTE,
                call -> handle(() -> routes.answer(call)).map(value -> new ScriptsContract.Answer(Json.bytes(value)))));
        for (Started each : started) {
            each.offerings()
                    .addresses()
                    .forEach((address, handler) -> steps.add(bus.serve(
                            PublicContract.servedByExtension(address),
                            message ->
                                    handle(() -> handler.apply(message.value())).map(ScriptMessage::new))));
            if (!each.listeners().isEmpty() && Replica.isMaster(settings)) {
                followers.add(
                        new ChangeFollower(bus, "extension-" + each.extension().name(), catalogs, each.listeners()));
            }
        }
        if (!followers.isEmpty()) {
            steps.add(catalogs.start());
            steps.add(bus.listen(CatalogContract.CHANGED, _ -> followers.forEach(ChangeFollower::refresh)));
            followers.forEach(follower -> steps.add(follower.start()));
        }
        return Future.all(steps);
    }

    /** One after another, as children of this verticle, so that they stop before it. */
    private Future<?> deployVerticles() {
        Future<?> deployed = Future.succeededFuture();
        for (Started each : started) {
            for (ExtensionRegistry.Deployment deployment : each.offerings().deployments()) {
                deployed = deployed.compose(_ -> vertx.deployVerticle(deployment.verticle(), deployment.options())
                        .timeout(LONGEST_START.toSeconds(), TimeUnit.SECONDS)
                        .recover(failure -> Future.failedFuture(failedToStart(each.extension(), failure))));
            }
        }
        return deployed;
    }

    private static StartupException failedToStart(Extension extension, Throwable failure) {
        return new StartupException("The extension " + extension.name() + " failed to start: " + failure);
    }

    private Future<JsonNode> handle(Supplier<@Nullable Object> handler) {
        return procedures.run(() -> {
            try {
                return Json.tree(requireNonNullElse(handler.get(), NullNode.getInstance()));
            } catch (Refusal refusal) {
                throw refusal.getCause() instanceof PlinthException original
                        ? original
                        : PlinthException.refusedByScript(refusal.status(), String.valueOf(refusal.getMessage()));
            }
        });
    }

    private JsonNode callFromScript(ArrayNode arguments) {
        String address = arguments.path(0).asText();
        JsonNode message = arguments.has(1) ? arguments.get(1) : NullNode.getInstance();
        try {
            ScriptMessage reply = bus.callPlain(PublicContract.servedByExtension(address), new ScriptMessage(message))
                    .await();
            return requireNonNullElse(reply.value(), NullNode.getInstance());
        } catch (PlinthException refusal) {
            throw refusal.code() == ErrorCode.UNAVAILABLE
                    ? refusal.at("Calling " + Json.excerpt(TextNode.valueOf(address)))
                    : refusal;
        }
    }
}
