package dev.plinth.functions.jobs;

import dev.plinth.core.access.Caller;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.bus.Procedures;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.jobs.JobReply;
import dev.plinth.core.contract.jobs.JobRequest;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Where admins' requests arrive: each is checked to be an admin's, and answered on a virtual thread. */
public final class AdminEndpoints {
    private static final int MOST_UNDER_WAY = 1_024;

    private final Bus bus;
    private final Procedures procedures;
    private final List<Future<?>> registrations = new ArrayList<>();

    /** Use it in a verticle's {@code start}. */
    public AdminEndpoints(Bus bus) {
        this.bus = bus;
        this.procedures = new Procedures(bus.vertx(), "requests about jobs", MOST_UNDER_WAY);
    }

    public void answer(Endpoint<JobRequest, JobReply> endpoint, Function<JobRequest, JobReply> answer) {
        answer(endpoint, request -> request.scope().caller(), answer);
    }

    public void answerHistory(
            Endpoint<JobRequest.History, JobReply> endpoint, Function<JobRequest.History, JobReply> answer) {
        answer(endpoint, request -> request.scope().caller(), answer);
    }

    public <Q, R> void answer(Endpoint<Q, R> endpoint, Function<Q, Caller> caller, Function<Q, R> answer) {
        registrations.add(bus.serve(endpoint, request -> {
            caller.apply(request).requireAdmin("work with webhooks, cron jobs or workflows");
            return procedures.run(() -> answer.apply(request));
        }));
    }

    /** Completes when every endpoint so far is served. */
    public Future<?> open() {
        return Future.all(registrations);
    }
}
