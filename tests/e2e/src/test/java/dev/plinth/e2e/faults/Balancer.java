package dev.plinth.e2e.faults;

import dev.plinth.e2e.harness.Client;
import dev.plinth.e2e.harness.Socket;
import dev.plinth.e2e.harness.TestServer;
import dev.plinth.testkit.Eventually;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Stands where a load balancer would: it gives the admin's requests to the gateways in turn. */
final class Balancer {
    private final List<Member> serving;
    private final AtomicInteger turn = new AtomicInteger();
    private final Map<Member, AtomicInteger> requests = new HashMap<>();
    private final String token;

    Balancer(List<Member> gateways) {
        this.serving = new CopyOnWriteArrayList<>(gateways);
        gateways.forEach(gateway -> requests.put(gateway, new AtomicInteger()));
        this.token = Client.at(gateways.getFirst().url())
                .post("/api/auth/login", Map.of("email", TestServer.ADMIN_EMAIL, "password", TestServer.PASSWORD))
                .ok()
                .path("accessToken")
                .asText();
    }

    Client at(Member gateway) {
        return Client.at(gateway.url()).withToken(token);
    }

    <T> T send(Function<Client, T> request) {
        while (true) {
            Member gateway = next();
            requests.get(gateway).incrementAndGet();
            try {
                if (serving.contains(gateway)) {
                    return request.apply(at(gateway));
                }
            } finally {
                requests.get(gateway).decrementAndGet();
            }
        }
    }

    Socket connect() {
        return new Socket(next().url(), Client.path("/api/realtime", "auth", token), UnaryOperator.identity());
    }

    /** Returns once its requests have been answered. Nodes with no gateway are ignored. */
    void takeOut(Member member) {
        if (serving.remove(member)) {
            Eventually.holds(
                    "its requests are answered", () -> requests.get(member).get() == 0);
        }
    }

    void putBack(Member member) {
        if (member.runs("gateway")) {
            serving.add(member);
        }
    }

    private Member next() {
        List<Member> now = List.copyOf(serving);
        return now.get(turn.getAndIncrement() % now.size());
    }
}
