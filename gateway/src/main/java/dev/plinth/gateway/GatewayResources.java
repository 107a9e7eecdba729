package dev.plinth.gateway;

import dev.plinth.core.replica.Replica;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.auth.RateLimits;
import dev.plinth.gateway.connection.ConnectionLimits;
import dev.plinth.gateway.http.BodyReader;
import dev.plinth.gateway.http.CrossOrigin;
import dev.plinth.gateway.http.TrustedProxies;
import dev.plinth.gateway.realtime.SocketLimits;
import dev.plinth.gateway.replica.Heartbeat;
import java.time.Clock;
import java.util.Optional;

/** The limits and the state that all the verticles of one gateway share. */
record GatewayResources(
        CrossOrigin crossOrigin,
        TrustedProxies proxies,
        RateLimits rateLimits,
        BodyReader bodies,
        ConnectionLimits connections,
        SocketLimits sockets,
        Optional<Heartbeat> heartbeat) {

    static GatewayResources from(Settings settings, Clock clock) {
        TrustedProxies proxies = new TrustedProxies(settings);
        return new GatewayResources(
                new CrossOrigin(settings),
                proxies,
                new RateLimits(settings, proxies),
                new BodyReader(Limits.from(settings)),
                ConnectionLimits.from(settings),
                SocketLimits.from(settings),
                Replica.from(settings).map(replica -> new Heartbeat(replica, clock)));
    }
}
