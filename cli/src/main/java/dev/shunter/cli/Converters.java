package dev.shunter.cli;

import dev.shunter.host.LocalZone;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.Policy;
import dev.shunter.scheduler.ReleaseFactor;
import dev.shunter.schemas.Quantities;
import dev.shunter.schemas.Text;
import dev.shunter.trace.Machines;
import dev.shunter.trace.plan.MachineMix;
import dev.shunter.trace.plan.Target;
import java.nio.charset.Charset;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. A parser's complaint reaches the user as it is, without picocli's wrapping. */
public final class Converters {
    private Converters() {}

    static CommandLine register(CommandLine command) {
        return command.registerConverter(Machines.class, plainly(Machines::parse))
                .registerConverter(MachineMix.class, plainly(MachineMix::parse))
                .registerConverter(Target.class, plainly(Target::parse))
                .registerConverter(Policy.class, plainly(Policy::labelled))
                .registerConverter(ReleaseFactor.class, plainly(ReleaseFactor::parse))
                .registerConverter(Charset.class, named("encoding", Charset::forName))
                .registerConverter(ZoneId.class, named("time zone", ZoneId::of))
                .registerConverter(Duration.class, plainly(Converters::duration));
    }

    public static long micros(Duration duration) {
        return TimeUnit.MICROSECONDS.convert(duration);
    }

    static Duration duration(String text) {
        long micros = Quantities.duration(text);
        if (micros < 0) {
            throw new IllegalArgumentException("'" + text + "' is negative");
        }
        return Duration.of(micros, ChronoUnit.MICROS);
    }

    /** A class, since a lambda for an interface of picocli's would keep that and all its kin out of the class archive. */
    private static final class Plain<T> implements ITypeConverter<T> {
        private final Function<String, T> parser;

        Plain(Function<String, T> parser) {
            this.parser = parser;
        }

        @Override
        public T convert(String text) {
            try {
                return parser.apply(text);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException(e.getMessage());
            }
        }
    }

    private static <T> ITypeConverter<T> plainly(Function<String, T> parser) {
        return new Plain<>(parser);
    }

    private static <T> ITypeConverter<T> named(String kind, Function<String, T> finder) {
        return plainly(text -> {
            try {
                return finder.apply(text);
            } catch (IllegalArgumentException | DateTimeException e) {
                throw new IllegalArgumentException("there is no " + kind + " named '" + text + "'", e);
            }
        });
    }

    /** A plain number, without Java's spellings such as 5f or NaN. */
    public static final class Real implements ITypeConverter<Double> {
        @Override
        public Double convert(String text) throws Exception {
            return plainly(Quantities::real).convert(text);
        }
    }

    /** A weight, as millionths. */
    public static final class Weight implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) throws Exception {
            return plainly(Quantities::decimal).convert(text);
        }
    }

    /** A time that is to come. One with no zone is by the local clock, and one with no date is the next such. */
    public static final class Moment implements ITypeConverter<Instant> {
        public static final String HELP =
                "Start no sooner: now, now+2h, 22:00, tomorrow, 2027-01-31 or 2027-01-31T22:00.";

        @Override
        public Instant convert(String text) throws Exception {
            return plainly(given -> parse(given, ZonedDateTime.now(LocalZone.get())))
                    .convert(text);
        }

        static Instant parse(String text, ZonedDateTime now) {
            String word = text.strip().toUpperCase(Locale.ROOT).replaceFirst("(?<=^\\d{4}-\\d\\d-\\d\\d) ", "T");
            try {
                if (word.matches("(NOW)?\\+.*")) {
                    return now.toInstant().plus(duration(text.substring(text.indexOf('+') + 1)));
                } else if (word.equals("NOW")) {
                    // It must have passed for a router whose clock is behind, too.
                    return Instant.EPOCH;
                } else if (word.equals("TOMORROW") || word.matches("[-\\d]+")) {
                    LocalDate day = word.equals("TOMORROW") ? now.toLocalDate().plusDays(1) : LocalDate.parse(word);
                    return day.atStartOfDay(now.getZone()).toInstant();
                } else if (!word.contains("T")) {
                    LocalTime time = LocalTime.parse(word.replaceFirst("^\\d:", "0$0"));
                    return ZonedDateTime.of(
                                    now.toLocalDate().plusDays(time.isAfter(now.toLocalTime()) ? 0 : 1),
                                    time,
                                    now.getZone())
                            .toInstant();
                }
                return word.matches(".*T[.:\\d]+")
                        ? LocalDateTime.parse(word).atZone(now.getZone()).toInstant()
                        : OffsetDateTime.parse(word).toInstant();
            } catch (DateTimeException e) {
                throw new IllegalArgumentException(
                        "'" + Text.excerpt(text) + "' is not a time like now+2h, 22:00 or 2027-01-31T22:00", e);
            }
        }
    }

    /** Bytes, as 4096, 500K, 10M or 1G. */
    public static final class Size implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) throws Exception {
            return plainly(Quantities::size).convert(text);
        }
    }

    /** A size of memory, as 500M or 20G. A number with no unit is most likely Slurm's megabytes, and so is refused. */
    public static final class Memory implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) throws Exception {
            long bytes = plainly(Quantities::size).convert(text);
            if (bytes > 0 && (bytes < Limits.LEAST_MEMORY || bytes > Limits.AMOUNT)) {
                throw new TypeConversionException("'" + text + "' "
                        + (text.matches("\\d{1,7}") ? "needs a unit, like " + text + "M" : "is not from 1M to 100T"));
            }
            return bytes;
        }
    }
}
