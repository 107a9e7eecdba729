package dev.plinth.gateway.auth;

import static dev.plinth.gateway.http.Route.Audience.ADMINS;
import static dev.plinth.gateway.records.RecordParameters.FILTER;
import static dev.plinth.gateway.records.RecordParameters.PAGE;
import static dev.plinth.gateway.records.RecordParameters.PER_PAGE;
import static dev.plinth.gateway.records.RecordParameters.SORT;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.BodyValues.RecordKey;
import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.json.Api.AnyOf;
import dev.plinth.core.json.Api.OrNull;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.body.Shape;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.FilterParameter;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;
import java.time.Instant;

/** Every route of the auth service. */
public final class AuthRoutes {
    private final Bus bus;
    private final Limits limits;

    record AuditEntry(
            @AnyOf(RecordKey.class) JsonNode id,
            Instant at,
            String action,
            @OrNull String accountId,
            @OrNull String email,
            @OrNull String address,
            @OrNull String userAgent,
            @OrNull ObjectNode details) {}

    public AuthRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
    }

    public void mount(Routes routes) {
        new SignInRoutes(bus).mount(routes);
        new AccountRoutes(bus).mount(routes);
        new MailLinkRoutes(bus).mount(routes);
        AccountPages.mount(routes);
        routes.get("/api/admin/audit", ADMINS, "Search the audit log")
                .uncached()
                .parameters(PAGE, PER_PAGE, FILTER, SORT)
                .responds(200, Paging.of(Shape.of(AuditEntry.class)), "A page of entries.")
                .handle(this::searchAudit);
    }

    private Future<Reply> searchAudit(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        Paging paging = Paging.read(parameters);
        Query query = new Query(
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text(SORT)),
                Selection.DEFAULT,
                paging.offset(),
                paging.perPage());
        return bus.call(AuditContract.SEARCH, new AuditContract.Search(exchange.caller(), query))
                .map(paging::reply);
    }
}
