package dev.shunter.scheduler.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/** Distinct job ids, numbered as they are added. They are kept as bytes, in a third of the room that strings take. */
final class Ids {
    private static final int PAGE = 1 << 16;

    private final List<byte[]> pages = new ArrayList<>();
    /** For each id: its page, its offset there and its length, 16 bits each for the last two. */
    private final Longs places = new Longs();
    /** Open addressing. A slot holds an id's hash in its upper half and its number plus one below, or 0. */
    private long[] slots = new long[16];

    private int used = PAGE;
    private int size;

    String get(int number) {
        long place = places.get(number);
        return new String(pages.get((int) (place >>> 32)), (int) place >>> 16, (int) place & 0xffff, UTF_8);
    }

    /** The id's number, or -1. */
    int find(String id) {
        return (int) slots[slotOf(id)] - 1;
    }

    /** Returns false if the id is here already. */
    boolean add(String id) {
        int slot = slotOf(id);
        if (slots[slot] != 0) {
            return false;
        }
        byte[] bytes = id.getBytes(UTF_8);
        if (used + bytes.length > PAGE) {
            pages.add(new byte[PAGE]);
            used = 0;
        }
        System.arraycopy(bytes, 0, pages.get(pages.size() - 1), used, bytes.length);
        places.add((long) (pages.size() - 1) << 32 | (long) used << 16 | bytes.length);
        used += bytes.length;
        slots[slot] = (long) hash(id) << 32 | ++size;
        if (size > slots.length / 4 * 3) {
            grow();
        }
        return true;
    }

    private int slotOf(String id) {
        int hash = hash(id);
        int slot = home(hash);
        while (slots[slot] != 0
                && !((int) (slots[slot] >> 32) == hash
                        && get((int) slots[slot] - 1).equals(id))) {
            slot = (slot + 1) & (slots.length - 1);
        }
        return slot;
    }

    private void grow() {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (long entry : old) {
            if (entry != 0) {
                int slot = home((int) (entry >> 32));
                while (slots[slot] != 0) {
                    slot = (slot + 1) & (slots.length - 1);
                }
                slots[slot] = entry;
            }
        }
    }

    private int home(int hash) {
        return hash >>> (Integer.numberOfLeadingZeros(slots.length) + 1);
    }

    /** Fibonacci hashing, since ids like j1, j2, j3 have neighbouring hash codes. */
    private static int hash(String id) {
        return id.hashCode() * 0x9e3779b9;
    }
}
