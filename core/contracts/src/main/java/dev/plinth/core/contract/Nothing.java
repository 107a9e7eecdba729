package dev.plinth.core.contract;

/** The request or reply of an endpoint that has nothing to say. */
public record Nothing() {
    public static final Nothing NOTHING = new Nothing();
}
