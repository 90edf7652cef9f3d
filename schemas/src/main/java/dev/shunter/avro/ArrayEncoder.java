package dev.shunter.avro;

import java.io.IOException;
import java.util.Arrays;
import org.apache.avro.io.BinaryData;
import org.apache.avro.io.BinaryEncoder;

/**
 * Avro's binary encoding, into one array that is used again. Avro's own encoders go through a stream, and copy each string
 * first, which doubles the cost of the router's small records.
 */
final class ArrayEncoder extends BinaryEncoder {
    /** The longest that a number can be. */
    private static final int NUMBER_BYTES = 10;

    private byte[] bytes = new byte[256];
    private int size;

    void start(byte[] header) {
        size = 0;
        writeFixed(header, 0, header.length);
    }

    byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }

    @Override
    public void writeString(String text) throws IOException {
        int start = size;
        writeLong(text.length());
        byte[] out = withRoomFor(text.length());
        int allBits = 0;
        for (int i = 0, at = size; i < text.length(); i++) {
            char c = text.charAt(i);
            allBits |= c;
            out[at + i] = (byte) c;
        }
        size += text.length();
        if (allBits > 0x7f) {
            size = start;
            super.writeString(text);
        }
    }

    @Override
    public void writeBoolean(boolean value) {
        size += BinaryData.encodeBoolean(value, withRoomFor(1), size);
    }

    @Override
    public void writeInt(int value) {
        size += BinaryData.encodeInt(value, withRoomFor(NUMBER_BYTES), size);
    }

    @Override
    public void writeLong(long value) {
        size += BinaryData.encodeLong(value, withRoomFor(NUMBER_BYTES), size);
    }

    @Override
    public void writeFloat(float value) {
        size += BinaryData.encodeFloat(value, withRoomFor(NUMBER_BYTES), size);
    }

    @Override
    public void writeDouble(double value) {
        size += BinaryData.encodeDouble(value, withRoomFor(NUMBER_BYTES), size);
    }

    @Override
    public void writeFixed(byte[] source, int start, int length) {
        System.arraycopy(source, start, withRoomFor(length), size, length);
        size += length;
    }

    @Override
    protected void writeZero() {
        writeInt(0);
    }

    @Override
    public int bytesBuffered() {
        return size;
    }

    @Override
    public void flush() {}

    private byte[] withRoomFor(int more) {
        if (bytes.length - size < more) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more));
        }
        return bytes;
    }
}
