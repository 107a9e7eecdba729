package dev.plinth.gateway.realtime;

import static java.util.Objects.requireNonNull;

import dev.plinth.core.access.Caller;
import dev.plinth.core.access.Scope;
import dev.plinth.core.capacity.Cancellation;
import dev.plinth.core.capacity.FairShare;
import dev.plinth.core.capacity.HeapBudget;
import dev.plinth.core.changes.SubscriptionTarget;
import dev.plinth.core.contract.auth.IdentityContract.Identity;
import dev.plinth.core.contract.realtime.RealtimeContract;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.telemetry.RefusalLog;
import dev.plinth.core.telemetry.Trace;
import dev.plinth.core.time.Deadline;
import dev.plinth.gateway.connection.Connection;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ServerWebSocket;
import io.vertx.core.internal.ContextInternal;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One client's WebSocket, whichever protocol it speaks, and its subscriptions. They are served only while the token is
 * good and the client keeps up. Otherwise they wait at their positions, and the socket is closed if that lasts.
 */
public final class ClientSocket {
    public static final short UNAUTHORIZED = 4401;
    public static final short TOO_SLOW = 4408;

    private static final short TRY_AGAIN_LATER = 1013;

    /** How long a client has to read what is still unsent, and the reason for the close behind it. */
    private static final Duration LONGEST_CLOSE = Duration.ofSeconds(30);

    private final SocketRegistry socketRegistry;
    private final SocketLimits limits;
    private final Connection connection;
    private final ContextInternal context;
    private final SocketQuota quota;
    private final Backpressure backpressure;
    private final SocketLogin login;
    private final SocketSubscriptions subscriptions;
    private final MessageReader reader;
    private final KeepAlive keepAlive;
    private final Cancellation gone = new Cancellation();
    private final ServerWebSocket socket;
    private final String database;
    private final boolean bigNumbersAsText;

    private Consumer<PlinthException> onSignedOut = _ -> {};
    private CloseCodes codes = new CloseCodes(UNAUTHORIZED, UNAUTHORIZED);
    private Trace trace;

    /** Null until it is closed. */
    private @Nullable Deadline goneBy;

    /** The WebSocket close codes that differ between protocols. */
    public record CloseCodes(short noToken, short rightsChanged) {}

    /** What is settled before the upgrade. */
    record Opening(String client, FairShare.Claim place, String database, boolean bigNumbersAsText) {}

    /** Make it on the context of its upgrade, where its messages then arrive. */
    ClientSocket(
            SocketRegistry socketRegistry,
            SocketLimits limits,
            ServerWebSocket socket,
            Connection connection,
            Opening opening) {
        this.socketRegistry = socketRegistry;
        this.limits = limits;
        this.socket = socket;
        this.connection = connection;
        this.context = ContextInternal.current();
        this.database = opening.database();
        this.bigNumbersAsText = opening.bigNumbersAsText();
        this.quota = new SocketQuota(limits, opening.client(), opening.place(), this::evict);
        this.backpressure = new Backpressure(socket, quota, limits.slowClientGrace());
        this.login = new SocketLogin(limits.signInGrace());
        this.subscriptions = new SocketSubscriptions(limits.subscriptionsPerSocket(), quota);
        this.reader = new MessageReader(socket, quota);
        this.keepAlive = new KeepAlive(limits.heartbeat());
        // The upgrade was a read, but what is written over the socket must not be cancelled with it.
        this.trace = requireNonNull(Trace.current()).forClient(opening.client()).cancelledBy(null);
        trace.enter();
        limits.open().incrementAndGet();
        connection.upgraded(socket);
        socket.pongHandler(_ -> keepAlive.heard())
                .exceptionHandler(_ -> close((short) 1009, "A frame was malformed or too large."))
                .closeHandler(_ -> disconnected())
                .drainHandler(_ -> drained());
    }

    public void closeWith(CloseCodes own) {
        codes = own;
    }

    public Duration signInGrace() {
        return limits.signInGrace();
    }

    /** For an error that its protocol sends, so that a refusal is counted. */
    public void answered(PlinthException error) {
        RefusalLog.answered(error, quota.client());
    }

    /** The socket's trace, for work that runs on another Vert.x context than its messages do. */
    public Trace trace() {
        return trace;
    }

    /** Runs work that changes nothing on the client's share, and cancels it if the socket closes. */
    public <T> Future<T> read(Supplier<Future<T>> work) {
        ContextInternal own = context.duplicate();
        Promise<T> outcome = Promise.promise();
        own.dispatch(() -> {
            trace.cancelledBy(gone).enter();
            Future.succeededFuture().compose(_ -> work.get()).onComplete(outcome);
        });
        return Trace.borrowing(outcome.future());
    }

    /** Messages are handled one at a time, and none is read while the client is not reading our answers. */
    public void listen(Function<String, Future<?>> handler, Consumer<PlinthException> signedOut) {
        onSignedOut = signedOut;
        socket.textMessageHandler(message -> {
            if (isClosed()) {
                return;
            }
            keepAlive.heard();
            if (!reader.handle(message, handler, this::handled)) {
                refuse(TRY_AGAIN_LATER, HeapBudget.exhausted());
            }
        });
    }

    public Scope scope() {
        return new Scope(database, login.caller());
    }

    public boolean bigNumbersAsText() {
        return bigNumbersAsText;
    }

    public boolean isClosed() {
        return goneBy != null;
    }

    /** For a short message. */
    public void send(String message) {
        send(new TextMessage.Whole(message));
    }

    /** Closes the socket if its client has no room for the message. */
    public void send(TextMessage message) {
        long bytes = Backpressure.weigh(message.bytes());
        if (hold(bytes)) {
            message.writeTo(socket).onComplete(_ -> quota.release(bytes));
        }
    }

    /** Counts what waits to be sent until it is {@linkplain #release released}, or else closes the socket. */
    public boolean hold(long bytes) {
        if (!isClosed() && !quota.tryHold(bytes)) {
            refuse(TRY_AGAIN_LATER, HeapBudget.exhausted());
        }
        return !isClosed();
    }

    public void release(long bytes) {
        quota.release(bytes);
    }

    /** A later token must be the same account's, whose subscriptions then go on where they were. */
    public Future<?> signIn(String newToken) {
        return socketRegistry.verify(newToken).map(verified -> {
            signIn(newToken, verified);
            return verified;
        });
    }

    void signIn(String newToken, Identity verified) {
        login.requireSameAccount(verified);
        if (isClosed()) {
            return;
        }
        if (!login.hasAccount() && !belongTo(verified.caller().id())) {
            refuse(TRY_AGAIN_LATER, limits.tooManySockets());
            return;
        }
        confirm(newToken, verified);
    }

    /** Checks a subscription and fixes its position. Nothing is delivered until it is started. */
    public Future<RealtimeContract.Prepared> prepare(
            String table, SubscriptionTarget interest, @Nullable String group, @Nullable String since) {
        subscriptions.reserve(reader.messageBytes());
        return socketRegistry
                .bus()
                .call(RealtimeContract.PREPARE, new RealtimeContract.Prepare(scope(), table, interest, group, since));
    }

    public Subscription start(RealtimeContract.Prepared prepared, int window, Subscription.Listener listener) {
        Subscription subscription = new Subscription(socketRegistry, this, prepared, window, listener);
        subscriptions.add(subscription);
        resumeIfFit();
        return subscription;
    }

    public void close(short code, String reason) {
        if (!isClosed()) {
            stopServing();
            quota.offerPlace();
            socket.close(code, reason);
        }
    }

    void forget(Subscription subscription) {
        subscriptions.remove(subscription);
    }

    /** Whether to take events now. If not, they are sent again once there is room. */
    boolean takes(String events) {
        backpressure.needRoomFor(events);
        return !refusesMore() && backpressure.hasRoom();
    }

    private boolean refusesMore() {
        return isClosed() || backpressure.checkFull();
    }

    /** The token to check again, while it is thought good. */
    @Nullable
    String token() {
        return isClosed() ? null : login.token();
    }

    /** Only a refused or expired token signs the socket out. A check that failed because of an outage does not. */
    void rechecked(String checked, AsyncResult<Identity> outcome) {
        if (!checked.equals(token())) {
            return;
        }
        if (outcome.succeeded()) {
            confirm(checked, outcome.result());
        } else if (outcome.cause() instanceof PlinthException refusal
                && refusal.code().status() == 401) {
            signOut(refusal);
        }
    }

    /** @param now only for the token's expiry; intervals are on the monotonic clock */
    void tick(Instant now) {
        quota.tick();
        if (goneBy != null) {
            if (goneBy.hasPassed()) {
                connection.abort();
            }
            return;
        }
        if (login.tokenHasExpired(now)) {
            signOut(ErrorCode.INVALID_TOKEN.because("The token has expired. Send a fresh one."));
        }
        if (login.isOverdue()) {
            close(codes.noToken(), "No valid token was sent.");
        } else if (backpressure.isOverdue()) {
            refuse(
                    TOO_SLOW,
                    ErrorCode.REQUEST_TIMEOUT.because(
                            "Too slow: events were left unread (REALTIME_SLOW_CLIENT_TIMEOUT). Reconnect, and subscribe with since."));
        } else if (!reader.isBusy() && !backpressure.isFull() && keepAlive.isSilent()) {
            close((short) 1001, "Pings went unanswered.");
        } else if (keepAlive.takePing()) {
            socket.writePing(Buffer.buffer());
        }
        resumeIfFit();
    }

    private void handled() {
        subscriptions.cancelReservation();
        if (!refusesMore()) {
            reader.resumeIfIdle();
        }
    }

    private boolean belongTo(String account) {
        trace = trace.forClient(account);
        context.dispatch(trace::enter);
        connection.belongsTo(account);
        return quota.moveTo(account);
    }

    /** @param reason at most 123 bytes fit in a close frame */
    private void refuse(short code, PlinthException reason) {
        answered(reason);
        close(code, reason.getMessage());
    }

    /** Any thread may call it. */
    private void evict(PlinthException reason) {
        connection.abort();
        context.runOnContext(_ -> RefusalLog.answered(reason));
    }

    /** A channel applies the rules for the caller that opened it, so channels are reopened when the role or profile changes. */
    private void confirm(String token, Identity verified) {
        // Admins share their groups, so a demoted one must not stay a member.
        if (login.differsInAdminRights(verified)) {
            close(codes.rightsChanged(), "The account's rights have changed. Reconnect.");
            return;
        }
        if (login.differsInProfile(verified)) {
            subscriptions.suspendAll();
        }
        login.signIn(token, verified);
        resumeIfFit();
    }

    private void signOut(PlinthException reason) {
        login.signOut();
        subscriptions.suspendAll();
        onSignedOut.accept(reason);
    }

    private void drained() {
        backpressure.drained();
        keepAlive.heard();
        reader.resumeIfIdle();
        resumeIfFit();
    }

    private void resumeIfFit() {
        if (!isClosed()
                && !backpressure.isFull()
                && backpressure.hasRoom()
                && login.caller() instanceof Caller.Account caller) {
            subscriptions.resumeAll(caller);
        }
    }

    private void stopServing() {
        limits.open().decrementAndGet();
        goneBy = Deadline.in(LONGEST_CLOSE);
        subscriptions.suspendAll();
        gone.cancel();
        // Drops the messages that wait, and lets the client's own close frame be read.
        socket.resume();
    }

    private void disconnected() {
        if (!isClosed()) {
            stopServing();
        }
        quota.close();
        socketRegistry.remove(this);
    }
}
