package dev.plinth.gateway.auth;

import dev.plinth.core.bus.Bus;
import dev.plinth.core.contract.auth.AuditContract;
import dev.plinth.core.contract.records.Query;
import dev.plinth.core.contract.records.Selection;
import dev.plinth.core.contract.records.SortKey;
import dev.plinth.core.settings.Limits;
import dev.plinth.core.settings.Settings;
import dev.plinth.gateway.http.Exchange;
import dev.plinth.gateway.http.Parameters;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Route;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.records.FilterParameter;
import dev.plinth.gateway.records.Paging;
import io.vertx.core.Future;

/** Every route of the auth service. */
public final class AuthRoutes {
    private final Bus bus;
    private final Limits limits;

    public AuthRoutes(Bus bus, Settings settings) {
        this.bus = bus;
        this.limits = Limits.from(settings);
    }

    public void mount(Routes routes) {
        new SignInRoutes(bus).mount(routes);
        new AccountRoutes(bus).mount(routes);
        new MailLinkRoutes(bus).mount(routes);
        AccountPages.mount(routes);
        routes.get("/api/admin/audit", Route.Audience.ADMINS, "Search the audit log")
                .handle(this::searchAudit);
    }

    private Future<Reply> searchAudit(Exchange exchange) {
        Parameters parameters = exchange.parameters();
        Paging paging = Paging.read(parameters);
        Query query = new Query(
                FilterParameter.read(parameters, limits),
                SortKey.parse(parameters.text("sort")),
                Selection.DEFAULT,
                paging.offset(),
                paging.perPage());
        return bus.call(AuditContract.SEARCH, new AuditContract.Search(exchange.caller(), query))
                .map(paging::reply)
                .map(PrivateReplies::uncached);
    }
}
