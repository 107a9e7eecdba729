package dev.plinth.core.contract.jobs;

import dev.plinth.core.contract.Endpoint;

/** Cron jobs and their runs. */
public final class CronContract {
    public static final Endpoint<JobRequest, JobReply> LIST =
            JobRequest.at("cron.list").asRead();
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("cron.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("cron.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("cron.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("cron.delete");
    public static final Endpoint<JobRequest, JobReply> RUN_NOW = JobRequest.at("cron.run");
    public static final Endpoint<JobRequest, JobReply> RUNS =
            JobRequest.at("cron.runs").asRead();

    private CronContract() {}
}
