package dev.plinth.launcher.logging;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.util.List;

/** Logback calls this when the first logger is made, and then looks for no file. {@link Logs} applies the settings later. */
public final class LogbackSetup extends ContextAwareBase implements Configurator {
    private static final List<String> ONLY_ERRORS = List.of(
            // It asks for access to the JDK's internals, which the little that Plinth uses of Hazelcast does not need.
            "com.hazelcast.instance.impl.HazelcastInstanceFactory",
            // The tokenizer warns of any GPU driver that it cannot use, and Plinth uses none.
            "ai.djl.util.cuda",
            // These warn at every try to reach a node that has gone. Plinth says so once.
            "com.hazelcast.internal.server.tcp",
            "com.hazelcast.internal.cluster.impl.MembershipManager",
            "io.vertx.core.eventbus.impl.clustered");

    @Override
    public ExecutionStatus configure(LoggerContext logback) {
        LogQueue queue = LogQueue.toStandardError(logback);
        Runtime.getRuntime().addShutdownHook(new Thread(queue::flush, "plinth-log-flush"));
        Logger root = logback.getLogger(Logger.ROOT_LOGGER_NAME);
        root.addAppender(queue);
        root.setLevel(Level.WARN);
        logback.getLogger("dev.plinth").setLevel(Level.INFO);
        ONLY_ERRORS.forEach(name -> logback.getLogger(name).setLevel(Level.ERROR));
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }
}
