package dev.plinth.launcher.logging;

import dev.plinth.core.telemetry.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;

/** Plinth's own classes speak at {@code LOG_LEVEL}, and libraries only of trouble. */
final class LineLogger extends LegacyAbstractLogger {
    private static final long serialVersionUID = 1L;
    private static final List<String> FUSSY = List.of(
            // It asks for access to the JDK's internals, which the little that Plinth uses of Hazelcast does not need.
            "com.hazelcast.instance.impl.HazelcastInstanceFactory",
            // The tokenizer warns of any GPU driver that it cannot use, and Plinth uses none.
            "ai.djl.util.cuda",
            // These warn at every try to reach a node that has gone. Plinth says so once.
            "com.hazelcast.internal.server.tcp",
            "com.hazelcast.internal.cluster.impl.MembershipManager",
            "io.vertx.core.eventbus.impl.clustered");

    private final @Nullable Level fixedLevel;

    LineLogger(String name) {
        this.name = name;
        this.fixedLevel = name.startsWith("dev.plinth")
                ? null
                : FUSSY.stream().anyMatch(name::startsWith) ? Level.ERROR : Level.WARN;
    }

    @Override
    public boolean isTraceEnabled() {
        return false;
    }

    @Override
    public boolean isDebugEnabled() {
        return speaksAt(Level.DEBUG);
    }

    @Override
    public boolean isInfoEnabled() {
        return speaksAt(Level.INFO);
    }

    @Override
    public boolean isWarnEnabled() {
        return speaksAt(Level.WARN);
    }

    @Override
    public boolean isErrorEnabled() {
        return true;
    }

    @Override
    protected String getFullyQualifiedCallerName() {
        return LineLogger.class.getName();
    }

    @Override
    protected void handleNormalizedLoggingCall(
            Level level, Marker marker, String pattern, Object[] arguments, @Nullable Throwable failure) {
        String message = String.valueOf(MessageFormatter.basicArrayFormat(pattern, arguments));
        System.err.writeBytes(
                Logs.format().render(new LogFormat.Entry(level, name, message, Trace.current(), failure)));
    }

    private boolean speaksAt(Level level) {
        return level.toInt() >= (fixedLevel == null ? Logs.level() : fixedLevel).toInt();
    }
}
