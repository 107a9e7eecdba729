package dev.plinth.gateway.auth;

import static dev.plinth.gateway.http.Route.Audience.PUBLIC;

import dev.plinth.core.contract.auth.MailLinkContract;
import dev.plinth.gateway.http.Reply;
import dev.plinth.gateway.http.Routes;
import dev.plinth.gateway.pages.BundledFiles;
import io.vertx.core.Future;

/** The pages that mailed links open. They are fixed files, hold nothing from a request, and load nothing from elsewhere. */
final class AccountPages {
    private static final String HTML = "text/html; charset=utf-8";
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self';"
            + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private AccountPages() {}

    static void mount(Routes routes) {
        serve(routes, MailLinkContract.RESET_PAGE, "reset-password.html", HTML, "Show the page that resets a password");
        serve(
                routes,
                MailLinkContract.VERIFICATION_PAGE,
                "verify-email.html",
                HTML,
                "Show the page that verifies an email");
        serve(routes, "/account/page.js", "page.js", "text/javascript; charset=utf-8", "Get the account pages' script");
        serve(routes, "/account/page.css", "page.css", "text/css; charset=utf-8", "Get the account pages' styles");
    }

    private static void serve(Routes routes, String path, String file, String contentType, String summary) {
        Reply reply = Reply.content(contentType, BundledFiles.read("/account/" + file))
                .withHeader("content-security-policy", POLICY);
        routes.get(path, PUBLIC, summary).uncached().handle(_ -> Future.succeededFuture(reply));
    }
}
