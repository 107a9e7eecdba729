package dev.plinth.functions;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Periodic;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.client.CatalogFollower;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.scripts.ScriptsContract;
import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Settings;
import dev.plinth.core.value.FieldCipher;
import dev.plinth.functions.hook.AfterHooks;
import dev.plinth.functions.hook.BeforeHooks;
import dev.plinth.functions.log.ScriptLog;
import dev.plinth.functions.mail.MailQueue;
import dev.plinth.functions.route.CustomRoutes;
import dev.plinth.functions.runtime.ScriptRuntime;
import dev.plinth.functions.script.ScriptRunner;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Owns the script processes, and serves everything that runs in them. */
final class ScriptsVerticle extends VerticleBase {
    private static final Duration SHRINK_INTERVAL = Duration.ofSeconds(10);
    private static final int MOST_CHECKS = 256;

    private final Bus bus;
    private final Settings settings;
    private final ScriptLog log;
    private final Function<ScriptRunner, Future<?>> deployUsers;
    private @Nullable ScriptRuntime runtime;
    private @Nullable AfterHooks afterHooks;
    private @Nullable MailQueue mail;

    /**
     * @param deployUsers deploys the verticles that run scripts. They become children of this one, and so stop before the
     *     processes and the log do
     */
    ScriptsVerticle(Bus bus, Settings settings, Function<ScriptRunner, Future<?>> deployUsers) {
        this.deployUsers = deployUsers;
        this.bus = bus;
        this.settings = settings;
        this.log = new ScriptLog(bus, Replica.isMaster(settings));
    }

    @Override
    public Future<?> start() {
        ScriptRuntime scripts = new ScriptRuntime(bus, settings, log);
        runtime = scripts;
        afterHooks = Replica.isMaster(settings) ? new AfterHooks(bus, scripts, log, FieldCipher.from(settings)) : null;
        mail = Replica.isMaster(settings) ? new MailQueue(bus, settings, log, scripts) : null;
        Periodic.run(vertx, "idle script processes", SHRINK_INTERVAL, scripts::shrink);
        CatalogFollower catalogs = new CatalogFollower(bus);
        Procedures checks = new Procedures(vertx, "syntax checks", MOST_CHECKS);
        return Future.all(List.of(
                        catalogs.start(),
                        scripts.start(),
                        mail == null ? Future.succeededFuture() : mail.start(),
                        log.start(),
                        afterHooks == null ? Future.succeededFuture() : afterHooks.start(),
                        new BeforeHooks(bus, scripts).start(),
                        new CustomRoutes(bus, scripts, catalogs, settings).start(),
                        bus.serve(
                                ScriptsContract.CHECK,
                                code -> checks.run(() -> {
                                    scripts.check(code.text());
                                    return Nothing.NOTHING;
                                }))))
                // A verticle's parent is the one on whose context it is deployed.
                .compose(_ -> Future.<Void>future(back -> context.runOnContext(back::complete)))
                .compose(_ -> deployUsers.apply(scripts));
    }

    @Override
    public Future<?> stop() {
        requireNonNull(runtime).close();
        return Future.join(
                        afterHooks == null ? Future.succeededFuture() : afterHooks.stop(),
                        mail == null ? Future.succeededFuture() : mail.stop())
                .eventually(log::stop);
    }
}
