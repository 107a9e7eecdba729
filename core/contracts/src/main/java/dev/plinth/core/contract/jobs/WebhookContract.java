package dev.plinth.core.contract.jobs;

import dev.plinth.core.contract.Endpoint;

/** Standalone webhooks, and the log of every delivery. */
public final class WebhookContract {
    public static final Endpoint<JobRequest, JobReply> LIST =
            JobRequest.at("webhooks.list").asRead();
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("webhooks.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("webhooks.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("webhooks.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("webhooks.delete");
    public static final Endpoint<JobRequest, JobReply> TRIGGER = JobRequest.at("webhooks.trigger");
    public static final Endpoint<JobRequest, JobReply> LOGS =
            JobRequest.at("webhooks.logs").asRead();
    public static final Endpoint<JobRequest, JobReply> REPLAY = JobRequest.at("webhooks.replay");

    private WebhookContract() {}
}
