package dev.shunter.scheduler.packing;

import dev.shunter.scheduler.Resources;
import java.util.Arrays;

/** What is left of one worker's resources. */
public final class Stock {
    private final Resources total;
    private final long[] left;

    public Stock(Resources total) {
        this.total = total;
        this.left = new long[total.size()];
        Arrays.setAll(left, total::amount);
    }

    private Stock(Stock other) {
        this.total = other.total;
        this.left = other.left.clone();
    }

    /** For looking ahead. */
    public Stock copy() {
        return new Stock(this);
    }

    public Resources total() {
        return total;
    }

    /** By its place in the {@link #total}. It is negative where more has been taken than there was. */
    public long left(int index) {
        return left[index];
    }

    public long left(String name) {
        int index = total.indexOf(name);
        return index < 0 ? 0 : left[index];
    }

    public boolean has(Resources needed) {
        for (int i = 0; i < needed.size(); i++) {
            if (left(needed.name(i)) < needed.amount(i)) {
                return false;
            }
        }
        return true;
    }

    /** The total must cover them. */
    public void take(Resources taken) {
        add(taken, -1);
    }

    public void giveBack(Resources taken) {
        add(taken, 1);
    }

    private void add(Resources amounts, int sign) {
        for (int i = 0; i < amounts.size(); i++) {
            left[total.indexOf(amounts.name(i))] += sign * amounts.amount(i);
        }
    }
}
