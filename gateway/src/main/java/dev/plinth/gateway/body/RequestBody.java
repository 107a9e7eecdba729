package dev.plinth.gateway.body;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.plinth.core.body.RecordBinder;
import dev.plinth.core.json.Form;
import dev.plinth.core.json.FormErrors;
import java.util.function.Function;

/**
 * How a route's JSON body becomes a record.
 *
 * @param type a record, or a sealed interface of records
 * @param variant picks the record to bind
 * @param mayBeEmpty whether no body at all counts as an empty object
 */
public record RequestBody<T>(
        Class<T> type, FormErrors errors, Function<Form, Class<? extends T>> variant, boolean mayBeEmpty) {

    public static <T extends Record> RequestBody<T> of(Class<T> type, FormErrors errors) {
        return oneOf(type, errors, _ -> type);
    }

    public static <T> RequestBody<T> oneOf(
            Class<T> type, FormErrors errors, Function<Form, Class<? extends T>> variant) {
        return new RequestBody<>(type, errors, variant, false);
    }

    public RequestBody<T> orEmpty() {
        return new RequestBody<>(type, errors, variant, true);
    }

    public T bind(ObjectNode json) {
        Form form = new Form(json, errors);
        return RecordBinder.bind(form, variant.apply(form));
    }

    /** Whether a request without a body is refused. */
    public boolean isRequired() {
        return !mayBeEmpty || RecordBinder.hasRequiredKey(type);
    }
}
