package dev.plinth.gateway.realtime;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.changes.Interest;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's WebSocket, whichever protocol it speaks: who is signed in on it, and its subscriptions. They are served
 * only while the token is good and the client keeps up. Otherwise they wait at their positions, and the socket is
 * closed if that lasts.
 */
public final class LiveSocket {
    public static final short UNAUTHORIZED = 4401;
    public static final short TOO_SLOW = 4408;

    private static final int WRITE_BUFFER_BYTES = 64 * 1024;

    private final Switchboard switchboard;
    private final SocketSettings settings;
    private final ServerWebSocket socket;
    private final String database;
    private final boolean bigNumbersAsText;
    private final List<Subscription> subscriptions = new ArrayList<>(1);
    private Consumer<PlinthException> onSignedOut = _ -> {};
    private @Nullable String token;
    private @Nullable Identity identity;
    private @Nullable Instant signedOutSince = Instant.now();
    private @Nullable Instant congestedSince;
    private Instant lastHeard = Instant.now();
    private Instant lastPinged = Instant.now();
    private boolean busy;
    private boolean closed;

    LiveSocket(
            Switchboard switchboard,
            SocketSettings settings,
            ServerWebSocket socket,
            String database,
            boolean bigNumbersAsText) {
        this.switchboard = switchboard;
        this.settings = settings;
        this.socket = socket;
        this.database = database;
        this.bigNumbersAsText = bigNumbersAsText;
        socket.setWriteQueueMaxSize(WRITE_BUFFER_BYTES);
        socket.pongHandler(_ -> lastHeard = Instant.now())
                .exceptionHandler(_ -> close((short) 1009, "A frame was malformed or too large."))
                .closeHandler(_ -> release())
                .drainHandler(_ -> drained());
    }

    /** Messages are handled one at a time, and none is read while the client is not reading our answers. */
    public void listen(Function<String, Future<?>> handler, Consumer<PlinthException> signedOut) {
        onSignedOut = signedOut;
        socket.textMessageHandler(message -> {
            lastHeard = Instant.now();
            busy = true;
            socket.pause();
            handler.apply(message).onComplete(_ -> {
                busy = false;
                if (!refusesMore()) {
                    socket.resume();
                }
            });
        });
    }

    public Scope scope() {
        return new Scope(
                database, identity == null || signedOutSince != null ? new Caller.Anonymous() : identity.caller());
    }

    public boolean bigNumbersAsText() {
        return bigNumbersAsText;
    }

    public boolean isClosed() {
        return closed;
    }

    public void send(String message) {
        if (!closed) {
            socket.writeTextMessage(message);
        }
    }

    /** A later token must be the same account's, whose subscriptions then go on where they were. */
    public Future<?> signIn(String newToken) {
        return switchboard.verify(newToken).map(verified -> {
            signIn(newToken, verified);
            return verified;
        });
    }

    void signIn(String newToken, Identity verified) {
        if (identity != null && !identity.caller().id().equals(verified.caller().id())) {
            throw ErrorCode.FORBIDDEN.because("This socket belongs to another account. Open a new one.");
        }
        token = newToken;
        confirm(verified);
    }

    /** Checks a subscription and fixes its position. Nothing is delivered until it is started. */
    public Future<RealtimeContract.Prepared> prepare(
            String table, Interest interest, @Nullable String group, @Nullable String since) {
        if (subscriptions.size() >= settings.subscriptionsPerSocket()) {
            throw ErrorCode.LIMIT_EXCEEDED.because("A socket may have " + settings.subscriptionsPerSocket()
                    + " subscriptions (REALTIME_MAX_SUBSCRIPTIONS).");
        }
        return switchboard
                .bus()
                .call(RealtimeContract.PREPARE, new RealtimeContract.Prepare(scope(), table, interest, group, since));
    }

    public Subscription start(RealtimeContract.Prepared prepared, int window, Subscription.Listener listener) {
        Subscription subscription = new Subscription(switchboard, this, prepared, window, listener);
        subscriptions.add(subscription);
        resumeIfFit();
        return subscription;
    }

    public void close(short code, String reason) {
        if (!closed) {
            release();
            socket.close(code, reason);
        }
    }

    void forget(Subscription subscription) {
        subscriptions.remove(subscription);
    }

    boolean refusesMore() {
        if (!closed && congestedSince == null && socket.writeQueueFull()) {
            congestedSince = Instant.now();
        }
        return closed || congestedSince != null;
    }

    /** The token to check again, while it is thought good. */
    @Nullable
    String token() {
        return signedOutSince == null ? token : null;
    }

    /** An outage says nothing of a token, so only a refusal or its own expiry signs the socket out. */
    void rechecked(String checked, AsyncResult<Identity> outcome) {
        if (!checked.equals(token())) {
            return;
        }
        if (outcome.succeeded()) {
            confirm(outcome.result());
        } else if (outcome.cause() instanceof PlinthException refusal
                && refusal.code().status() == 401) {
            signOut(refusal);
        }
    }

    void tick(Instant now) {
        if (identity != null && signedOutSince == null && !identity.expires().isAfter(now)) {
            signOut(ErrorCode.INVALID_TOKEN.because("The token has expired. Send a fresh one."));
        }
        if (signedOutSince != null
                && signedOutSince.plus(settings.signInGrace()).isBefore(now)) {
            close(UNAUTHORIZED, "No valid token was sent.");
        } else if (congestedSince != null
                && congestedSince.plus(settings.slowClientGrace()).isBefore(now)) {
            close(TOO_SLOW, "Too slow: events were left unread. Reconnect, and subscribe with since.");
        } else if (!busy
                && congestedSince == null
                && lastHeard.plus(settings.heartbeat().multipliedBy(3)).isBefore(now)) {
            close((short) 1001, "Pings went unanswered.");
        } else if (lastPinged.plus(settings.heartbeat()).isBefore(now)) {
            lastPinged = now;
            socket.writePing(Buffer.buffer());
        }
        resumeIfFit();
    }

    /** A channel judges as the caller that it was opened for, so a changed role or profile needs new ones. */
    private void confirm(Identity verified) {
        // Admins share their groups, so a demoted one must not stay a member.
        if (identity != null && identity.caller().admin() != verified.caller().admin()) {
            close(UNAUTHORIZED, "The account's rights have changed. Reconnect.");
            return;
        }
        if (identity != null
                && !identity.caller().profile().equals(verified.caller().profile())) {
            subscriptions.forEach(Subscription::suspend);
        }
        identity = verified;
        signedOutSince = null;
        resumeIfFit();
    }

    private void signOut(PlinthException reason) {
        signedOutSince = Instant.now();
        subscriptions.forEach(Subscription::suspend);
        onSignedOut.accept(reason);
    }

    private void drained() {
        congestedSince = null;
        lastHeard = Instant.now();
        if (!busy) {
            socket.resume();
        }
        resumeIfFit();
    }

    private void resumeIfFit() {
        if (!closed && congestedSince == null && scope().caller() instanceof Caller.Account caller) {
            subscriptions.forEach(subscription -> subscription.resume(caller));
        }
    }

    private void release() {
        closed = true;
        subscriptions.forEach(Subscription::suspend);
        switchboard.remove(this);
    }
}
