package dev.plinth.core.json;

import java.io.OutputStream;

/** Counts what is written until {@link #allocate}, and then takes the same again into an array of just that size. */
final class ExactBytes extends OutputStream {
    private byte[] array = {};
    private boolean counting = true;
    private int position;

    void allocate() {
        array = new byte[position];
        counting = false;
        position = 0;
    }

    byte[] array() {
        return array;
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
        if (!counting) {
            System.arraycopy(bytes, offset, array, position, length);
        }
        position = Math.addExact(position, length);
    }
}
