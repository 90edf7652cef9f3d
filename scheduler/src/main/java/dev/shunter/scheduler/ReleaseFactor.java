package dev.shunter.scheduler;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The paper's c, as an exact fraction: a job may not start before c times its expected time. */
public record ReleaseFactor(int numerator, int denominator) {
    private static final int MAX_TERM = 1_000_000;
    private static final Pattern FORM = Pattern.compile("(\\d{1,7})/(\\d{1,7})|\\d{1,2}|\\d{0,2}\\.\\d{1,5}");

    /** The value for which the ratio is proven. */
    public static final ReleaseFactor TWO_THIRDS = new ReleaseFactor(2, 3);

    public ReleaseFactor {
        if (numerator <= 0 || denominator <= 0 || numerator > 10L * denominator) {
            throw new IllegalArgumentException("c must be above 0 and at most 10");
        }
        int common = BigInteger.valueOf(numerator)
                .gcd(BigInteger.valueOf(denominator))
                .intValue();
        numerator /= common;
        denominator /= common;
        if (numerator > MAX_TERM || denominator > MAX_TERM) {
            throw new IllegalArgumentException("neither part of the fraction c may be above " + MAX_TERM);
        }
    }

    /** Reads {@code 2/3} or {@code 0.5}. */
    public static ReleaseFactor parse(String text) {
        Matcher form = FORM.matcher(text);
        if (!form.matches()) {
            throw new IllegalArgumentException("c must be a fraction like 2/3, or a number with up to 5 decimals");
        }
        return form.group(1) != null
                ? new ReleaseFactor(Integer.parseInt(form.group(1)), Integer.parseInt(form.group(2)))
                : new ReleaseFactor(new BigDecimal(text).movePointRight(5).intValueExact(), 100_000);
    }

    @Override
    public String toString() {
        return denominator == 1 ? Integer.toString(numerator) : numerator + "/" + denominator;
    }
}
