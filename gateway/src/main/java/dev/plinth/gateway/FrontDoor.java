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
import java.util.Optional;

/** What every request passes on its way in. One is shared by all the verticles of a gateway. */
record FrontDoor(
        CrossOrigin crossOrigin,
        TrustedProxies proxies,
        RateLimits rateLimits,
        BodyReader bodies,
        ConnectionLimits connections,
        SocketLimits sockets,
        Optional<Heartbeat> heartbeat) {

    static FrontDoor from(Settings settings) {
        TrustedProxies proxies = new TrustedProxies(settings);
        return new FrontDoor(
                new CrossOrigin(settings),
                proxies,
                new RateLimits(settings, proxies),
                new BodyReader(Limits.from(settings)),
                ConnectionLimits.from(settings),
                SocketLimits.from(settings),
                Replica.from(settings).map(Heartbeat::new));
    }
}
