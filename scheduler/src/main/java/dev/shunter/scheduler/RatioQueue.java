package dev.shunter.scheduler;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One machine's waiting jobs, highest weight / time first and then by arrival. It is an AVL tree whose nodes carry
 * their subtree's sums, so every operation takes O(log n).
 */
final class RatioQueue {
    /** Below this many jobs, a descent is cheaper than the arithmetic that might cut it short. */
    private static final int WORTH_BOUNDING = 64;

    private @Nullable Ticket root;
    private int size;
    private @Nullable QueueProfile profile;

    boolean isEmpty() {
        return root == null;
    }

    int size() {
        return size;
    }

    /** The soonest that any job here may start, or {@link Agenda#NEVER}. */
    long earliestStart() {
        return root == null ? Agenda.NEVER : root.earliest;
    }

    /** The best job that may start at this time. There must be one. */
    Ticket bestAt(long time) {
        Ticket node = requireNonNull(root);
        while (true) {
            if (node.left != null && node.left.earliest <= time) {
                node = node.left;
            } else if (node.time <= time) {
                return node;
            } else {
                node = requireNonNull(node.right);
            }
        }
    }

    /**
     * Fills in the quote's {@code ahead} and {@code behind} for the job with this arrival number, which is itself left
     * out of both. It may give up and return false once the queue's {@linkplain QueueProfile burden} on the job is sure
     * to be above the limit. That usually shows near the root, and the nodes below are the ones that miss the cache.
     */
    boolean split(Quote quote, long arrival, double limit) {
        boolean bounding = size >= WORTH_BOUNDING && limit < Double.POSITIVE_INFINITY;
        double length = (double) quote.expectedTime / quote.weight;
        double shortest = 0;
        double longest = Double.POSITIVE_INFINITY;
        long ahead = 0;
        long behind = 0;
        Ticket node = root;
        while (node != null) {
            if (bounding && isAbove(limit - ahead - length * behind, node, length, shortest, longest)) {
                return false;
            }
            int order = order(quote.weight, quote.expectedTime, arrival, node);
            if (order == 0) {
                ahead += node.left == null ? 0 : node.left.totalTime;
                behind += node.right == null ? 0 : node.right.totalWeight;
                break;
            }
            Ticket next = order > 0 ? node.right : node.left;
            double passed = bounding ? (double) node.expectedTime / node.weight : 0;
            if (order > 0) {
                ahead += node.totalTime - (next == null ? 0 : next.totalTime);
                shortest = passed;
            } else {
                behind += node.totalWeight - (next == null ? 0 : next.totalWeight);
                longest = passed;
            }
            node = next;
        }
        quote.ahead = ahead;
        quote.behind = behind;
        return true;
    }

    /**
     * Whether a subtree's burden is surely above the limit, given that its jobs' lengths lie between these two. At the
     * shortest the burden is that length times the subtree's weight, at the longest it is the subtree's time, and the
     * straight line between is a lower bound.
     */
    private static boolean isAbove(double limit, Ticket subtree, double length, double shortest, double longest) {
        double least = shortest * subtree.totalWeight;
        // Multiplied out, to spare a division. Ends that nearly meet would magnify rounding, so they are moved apart.
        return least > limit
                || (subtree.totalTime - least) * (length - shortest)
                        > (limit - least) * (longest * (1 + 1e-9) - shortest);
    }

    /** Kept up from the first call on. */
    QueueProfile profile() {
        if (profile == null) {
            QueueProfile made = new QueueProfile();
            forEach(ticket -> made.count(ticket, 1));
            profile = made;
        }
        return profile;
    }

    void add(Ticket ticket) {
        ticket.left = null;
        ticket.right = null;
        root = insert(root, summed(ticket));
        size++;
        if (profile != null) {
            profile.count(ticket, 1);
        }
    }

    void remove(Ticket ticket) {
        root = delete(requireNonNull(root), ticket);
        ticket.left = null;
        ticket.right = null;
        size--;
        if (profile != null) {
            profile.count(ticket, -1);
        }
    }

    void forEach(Consumer<Ticket> action) {
        visit(root, action);
    }

    private static void visit(@Nullable Ticket node, Consumer<Ticket> action) {
        if (node != null) {
            visit(node.left, action);
            action.accept(node);
            visit(node.right, action);
        }
    }

    /** Negative if the job goes before the node. */
    private static int order(long weight, long time, long arrival, Ticket node) {
        int byRatio = Ratios.compare(node.weight, node.expectedTime, weight, time);
        return byRatio != 0 ? byRatio : Long.compare(arrival, node.arrival);
    }

    private static Ticket insert(@Nullable Ticket node, Ticket ticket) {
        if (node == null) {
            return ticket;
        }
        if (order(ticket.weight, ticket.expectedTime, ticket.arrival, node) < 0) {
            node.left = insert(node.left, ticket);
        } else {
            node.right = insert(node.right, ticket);
        }
        return balanced(node);
    }

    private static @Nullable Ticket delete(Ticket node, Ticket ticket) {
        int order = order(ticket.weight, ticket.expectedTime, ticket.arrival, node);
        if (order < 0) {
            node.left = delete(requireNonNull(node.left), ticket);
        } else if (order > 0) {
            node.right = delete(requireNonNull(node.right), ticket);
        } else if (node.left == null || node.right == null) {
            return node.left == null ? node.right : node.left;
        } else {
            Ticket successor = node.right;
            while (successor.left != null) {
                successor = successor.left;
            }
            successor.right = delete(node.right, successor);
            successor.left = node.left;
            return balanced(successor);
        }
        return balanced(node);
    }

    private static Ticket balanced(Ticket node) {
        int lean = lean(node);
        if (lean > 1) {
            Ticket left = requireNonNull(node.left);
            node.left = lean(left) < 0 ? rotateLeft(left) : left;
            return rotateRight(node);
        }
        if (lean < -1) {
            Ticket right = requireNonNull(node.right);
            node.right = lean(right) > 0 ? rotateRight(right) : right;
            return rotateLeft(node);
        }
        return summed(node);
    }

    private static Ticket rotateLeft(Ticket node) {
        Ticket top = requireNonNull(node.right);
        node.right = top.left;
        top.left = summed(node);
        return summed(top);
    }

    private static Ticket rotateRight(Ticket node) {
        Ticket top = requireNonNull(node.left);
        node.left = top.right;
        top.right = summed(node);
        return summed(top);
    }

    private static int lean(Ticket node) {
        return (node.left == null ? 0 : node.left.height) - (node.right == null ? 0 : node.right.height);
    }

    private static Ticket summed(Ticket node) {
        node.height = 1;
        node.totalTime = node.expectedTime;
        node.totalWeight = node.weight;
        node.earliest = node.time;
        include(node, node.left);
        include(node, node.right);
        return node;
    }

    private static void include(Ticket node, @Nullable Ticket child) {
        if (child != null) {
            node.height = (byte) Math.max(node.height, child.height + 1);
            node.totalTime += child.totalTime;
            node.totalWeight += child.totalWeight;
            node.earliest = Math.min(node.earliest, child.earliest);
        }
    }
}
