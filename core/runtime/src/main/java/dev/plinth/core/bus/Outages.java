package dev.plinth.core.bus;

import dev.plinth.core.contract.Endpoint;
import dev.plinth.core.error.ErrorCode;
import dev.plinth.core.error.PlinthException;
import java.time.Duration;

/** What a caller is told when a service gives no answer. Only {@code TIMEOUT} leaves open whether it did the work. */
final class Outages {
    private static final String IN_DOUBT = "; a write may or may not have been made.";

    private Outages() {}

    static PlinthException unavailable(String address) {
        return ErrorCode.UNAVAILABLE.because(service(address) + " is not available. Try again shortly.");
    }

    static PlinthException overloaded(String address) {
        return ErrorCode.OVERLOADED.because(service(address) + " has too many calls waiting. Try again shortly.");
    }

    static PlinthException timedOut(String address, Duration waited) {
        return ErrorCode.TIMEOUT.because(
                service(address) + " did not answer within " + waited.toSeconds() + " s" + IN_DOUBT);
    }

    static PlinthException lost(Endpoint<?, ?> endpoint) {
        return endpoint.repeatable()
                ? unavailable(endpoint.address())
                : ErrorCode.TIMEOUT.because(service(endpoint.address()) + " was lost before it answered" + IN_DOUBT);
    }

    static PlinthException unreadable(String address) {
        return ErrorCode.TIMEOUT.because(service(address) + " gave an answer that this node cannot read" + IN_DOUBT);
    }

    static PlinthException noRoomForAnswer(String address) {
        return ErrorCode.TIMEOUT.because(
                service(address) + " gave an answer for which this node has no memory (-Xmx)" + IN_DOUBT);
    }

    private static String service(String address) {
        return "The " + Endpoint.serviceOf(address) + " service";
    }
}
