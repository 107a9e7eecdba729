package dev.plinth.gateway.graphql;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import dev.plinth.core.json.Json;
import dev.plinth.core.telemetry.RefusalLog;
import graphql.GraphQLError;
import graphql.language.SourceLocation;
import graphql.validation.ValidationError;
import graphql.validation.ValidationErrorType;
import java.util.List;

/** Refusals in GraphQL's error format, with the code, status and details of REST under {@code extensions}. */
final class GraphQlErrors {
    private static final String LISTED = "errors";
    private static final int MOST_LISTED = 20;

    private GraphQlErrors() {}

    /** The refusal of a document or its variables, carrying each of graphql-java's findings. */
    static PlinthException rejecting(List<? extends GraphQLError> findings) {
        ArrayNode errors = Json.array();
        findings.stream().limit(MOST_LISTED).forEach(finding -> errors.add(error(finding)));
        ErrorCode code = findings.stream().anyMatch(finding -> codeOf(finding) == ErrorCode.UNKNOWN_FIELD)
                ? ErrorCode.UNKNOWN_FIELD
                : ErrorCode.INVALID_REQUEST;
        return code.because(findings.getFirst().getMessage()).with(LISTED, errors);
    }

    /** The response to an operation that never ran. */
    static ObjectNode response(PlinthException refusal) {
        JsonNode listed = refusal.details().path(LISTED);
        return Json.object()
                .set("errors", listed.isArray() ? listed : Json.array().add(error(refusal)));
    }

    static ObjectNode error(PlinthException refusal) {
        RefusalLog.answered(refusal);
        ObjectNode error = Json.object().put("message", refusal.getMessage());
        error.putObject("extensions")
                .put("code", refusal.code().name())
                .put("status", refusal.status())
                .set("details", refusal.details());
        return error;
    }

    private static ObjectNode error(GraphQLError finding) {
        ErrorCode code = codeOf(finding);
        String hint = code == ErrorCode.UNKNOWN_FIELD ? ". It does not exist, or is closed to you." : "";
        ObjectNode error = error(code.because(finding.getMessage() + hint));
        for (SourceLocation at : requireNonNullElse(finding.getLocations(), List.<SourceLocation>of())) {
            if (at != null && at.getLine() > 0) {
                error.withArrayProperty("locations")
                        .addObject()
                        .put("line", at.getLine())
                        .put("column", at.getColumn());
            }
        }
        return error;
    }

    private static ErrorCode codeOf(GraphQLError finding) {
        if (!(finding instanceof ValidationError invalid
                && invalid.getValidationErrorType() instanceof ValidationErrorType type)) {
            return ErrorCode.INVALID_REQUEST;
        }
        return switch (type) {
            case FieldUndefined, UnknownType, UnknownOperation -> ErrorCode.UNKNOWN_FIELD;
            case MaxQueryDepthExceeded, MaxQueryFieldsExceeded -> ErrorCode.LIMIT_EXCEEDED;
            default -> ErrorCode.INVALID_REQUEST;
        };
    }
}
