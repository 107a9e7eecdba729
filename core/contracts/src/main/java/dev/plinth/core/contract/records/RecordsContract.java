package dev.plinth.core.contract.records;

import dev.plinth.core.access.Scope;
import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.contract.Nothing;
import dev.plinth.core.contract.Topic;
import java.time.Duration;
import java.util.Set;

/** What the query engine answers. Every service reads and writes tables through it. */
public final class RecordsContract {
    public static final Endpoint<ListRequest, Page> LIST =
            Endpoint.read("query.list", ListRequest.class, Page.class).asCancellable();
    /** For services: a list that ends once it holds a page of bytes, with at least one record however large. */
    public static final Endpoint<QueueRequest, Page> LIST_QUEUE =
            Endpoint.read("query.listQueue", QueueRequest.class, Page.class);

    public static final Endpoint<GetRequest, Rendered> GET =
            Endpoint.read("query.get", GetRequest.class, Rendered.class).asCancellable();
    public static final Endpoint<AggregateRequest, Page> AGGREGATE =
            Endpoint.read("query.aggregate", AggregateRequest.class, Page.class).asCancellable();
    public static final Endpoint<ViewRequest, ViewRequest.Reply> VIEW = Endpoint.read(
                    "query.view", ViewRequest.class, ViewRequest.Reply.class)
            .asCancellable();
    public static final Endpoint<TreeRequest, Page> TREE =
            Endpoint.read("query.tree", TreeRequest.class, Page.class).asCancellable();
    public static final Endpoint<WriteRequest, WriteReply> WRITE =
            Endpoint.of("query.write", WriteRequest.class, WriteReply.class).waiting(Duration.ofMinutes(10));

    /** Answers once the engine has a catalog and its database responds. */
    public static final Endpoint<Nothing, Nothing> READY =
            Endpoint.read("query.ready", Nothing.class, Nothing.class).waiting(Duration.ofSeconds(2));

    /** Published after a commit that wrote system tables, for services that cache them. */
    public static final Topic<SystemTablesWritten> SYSTEM_TABLES_WRITTEN =
            new Topic<>("query.system-tables-written", SystemTablesWritten.class);

    private RecordsContract() {}

    /** @param tables those in which a row was updated or deleted, and queues that have new rows */
    public record SystemTablesWritten(Set<String> tables) {}

    /** @param id the key, as {@link dev.plinth.core.value.RecordId} reads it */
    public record GetRequest(Scope scope, String table, String id, Selection selection, Rendering rendering) {}

    /**
     * The first records of a queue in a system table.
     *
     * @param queue the same for each read of one queue, whose earlier pages tell how many records to ask the database for
     */
    public record QueueRequest(String table, String queue, Query query) {}

    /**
     * One record.
     *
     * @param json a JSON object in UTF-8
     * @param etag changes whenever a column that the caller may read does
     */
    public record Rendered(byte[] json, String etag) {}
}
