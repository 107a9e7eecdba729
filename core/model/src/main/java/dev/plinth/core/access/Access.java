package dev.plinth.core.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.plinth.core.condition.Condition;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.filter.Filter;
import dev.plinth.core.filter.Filters;
import dev.plinth.core.json.Json;
import dev.plinth.core.schema.Action;
import dev.plinth.core.schema.Catalog;
import dev.plinth.core.schema.Database;
import dev.plinth.core.schema.SystemTables;
import dev.plinth.core.schema.Table;
import dev.plinth.core.schema.TableDefinition;
import dev.plinth.core.settings.Limits;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * What one caller may do under one catalog, as conditions on rows. Every API asks here, so a rule cannot be missed
 * by one of them. A condition is constant whenever it does not depend on the row.
 */
public final class Access {
    private static final Cache<String, Filter> PARSED_RULES =
            Caffeine.newBuilder().maximumSize(10_000).build();

    private final Catalog catalog;
    private final Caller caller;
    private final Limits limits;
    private final RequestVariables variables;

    public Access(Catalog catalog, Caller caller, Limits limits, Instant now) {
        this(catalog, caller, limits, new RequestVariables(catalog, caller, now, MissingNode::getInstance));
    }

    private Access(Catalog catalog, Caller caller, Limits limits, RequestVariables variables) {
        this.catalog = catalog;
        this.caller = caller;
        this.limits = limits;
        this.variables = variables;
    }

    /** The same caller, with rules reading {@code @request.body} from this, which is asked only if one does. */
    public Access withBody(Supplier<JsonNode> body) {
        return new Access(catalog, caller, limits, new RequestVariables(catalog, caller, variables.now(), body));
    }

    /** An admin's access, with variables still telling of this caller. */
    public Access unrestricted() {
        return new Access(catalog, new Caller.Account("", true, Json.object(), "", false), limits, variables);
    }

    public Catalog catalog() {
        return catalog;
    }

    public Caller caller() {
        return caller;
    }

    public Limits limits() {
        return limits;
    }

    public Instant now() {
        return variables.now();
    }

    public Table table(String database, String name) {
        if (!mayEnter(catalog.requireDatabase(database))) {
            throw caller.mayNot("use the database " + database);
        }
        return catalog.find(database, name)
                .filter(this::mayKnow)
                .orElseThrow(() -> ErrorCode.TABLE_NOT_FOUND.because("There is no table "
                        + Json.excerpt(TextNode.valueOf(name)) + " in the database " + database + "."));
    }

    public boolean mayKnow(Table table) {
        return table.definition().kind() != TableDefinition.Kind.INTERNAL || caller.isService();
    }

    /** Whether the caller may try the action at all; its rule may still leave no rows. */
    public boolean isOpen(Table table, Action action) {
        return rule(table, action).isPresent();
    }

    /** The rows open to the action. Refuses when the table is closed to it. */
    public Condition require(Table table, Action action) {
        return rule(table, action).orElseThrow(() -> caller.mayNot(action.verb() + " records of " + table.name()));
    }

    /** The rows open to the action; none when the table is closed to it. */
    public Condition rows(Table table, Action action) {
        return rule(table, action).orElse(Condition.FALSE);
    }

    public FieldAccess fields(Table table) {
        return new FieldAccess(this, table);
    }

    /** Binds the caller's own filter, so that it can reveal no row or field that is hidden from them. */
    public Condition filter(Table table, Filter filter) {
        return new FilterBinder(this, variables, false).bind(table, filter);
    }

    /** Binds a rule, which sees every row and field. Throws when it does not fit the table. */
    public Condition rule(Table table, String rule) {
        if (rule.isEmpty()) {
            return Condition.TRUE;
        }
        return new FilterBinder(unrestricted(), variables, true)
                .bind(table, PARSED_RULES.get(rule, _ -> Filters.parseRule(rule, limits)));
    }

    private Optional<Condition> rule(Table table, Action action) {
        if (caller.privileged()) {
            return mayKnow(table) ? Optional.of(Condition.TRUE) : Optional.empty();
        }
        if (caller instanceof Caller.Account account
                && account.selfService()
                && SystemTables.isAccounts(table)
                && (action == Action.VIEW || action == Action.UPDATE)) {
            return Optional.of(Condition.equal(table.key().getFirst(), UUID.fromString(account.id())));
        }
        if (!catalog.database(table.database()).map(this::mayEnter).orElse(true)) {
            return Optional.empty();
        }
        return Optional.ofNullable(table.definition().rules().rows().get(action))
                .map(rule -> rule(table, rule));
    }

    private boolean mayEnter(Database database) {
        List<String> roles = database.roles();
        return roles == null
                || caller.privileged()
                || (caller instanceof Caller.Account account
                        && account.role().filter(roles::contains).isPresent());
    }
}
