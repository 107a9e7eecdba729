package dev.plinth.core.contract.jobs;

import dev.plinth.core.contract.Endpoint;

/** Workflows and their runs. */
public final class WorkflowContract {
    public static final Endpoint<JobRequest, JobReply> LIST =
            JobRequest.at("workflows.list").asRead();
    public static final Endpoint<JobRequest, JobReply> CREATE = JobRequest.at("workflows.create");
    public static final Endpoint<JobRequest, JobReply> GET =
            JobRequest.at("workflows.get").asRead();
    public static final Endpoint<JobRequest, JobReply> UPDATE = JobRequest.at("workflows.update");
    public static final Endpoint<JobRequest, JobReply> DELETE = JobRequest.at("workflows.delete");
    public static final Endpoint<JobRequest, JobReply> START = JobRequest.at("workflows.start");
    public static final Endpoint<JobRequest, JobReply> RUNS =
            JobRequest.at("workflows.runs").asRead();
    public static final Endpoint<JobRequest, JobReply> RUN =
            JobRequest.at("workflows.run").asRead();
    public static final Endpoint<JobRequest, JobReply> SIGNAL = JobRequest.at("workflows.signal");
    public static final Endpoint<JobRequest, JobReply> CANCEL = JobRequest.at("workflows.cancel");

    private WorkflowContract() {}
}
