package dev.shunter.generator;

import dev.shunter.scheduler.Job;
import dev.shunter.scheduler.JobLaunch;
import dev.shunter.scheduler.Limits;
import dev.shunter.scheduler.RunTimes;
import dev.shunter.scheduler.Ties;
import dev.shunter.scheduler.Traits;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.AhrensDieterMarsagliaTsangGammaSampler;
import org.apache.commons.rng.sampling.distribution.NormalizedGaussianSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.apache.commons.rng.simple.RandomSource;

/** The jobs of a recipe, in order of release and one at a time. Times are whole milliseconds. */
public final class Generator implements Iterator<Job> {
    private static final double USUAL_SIZE = 1000;
    private static final double HALF = StrictMath.sqrt(0.5);

    private final Recipe recipe;
    private final List<String> classes;
    private final double meanGap;
    private final UniformRandomProvider random;
    private final NormalizedGaussianSampler normal;
    private final DoubleSupplier gap;
    private final DoubleSupplier noise;

    private final UniformRandomProvider labels;

    /** For each kind, a job's time on each class for a size of 1. */
    private final double[][] units;

    private int made;
    private double clock;

    public Generator(Recipe recipe) {
        this.recipe = recipe;
        this.classes = recipe.machines().classes();
        double capacity = IntStream.range(0, classes.size())
                .mapToDouble(group -> recipe.machines().groups().get(group).count() * speed(group))
                .sum();
        this.meanGap = recipe.meanTime() * recipe.mix().meanSlots() / (recipe.load() * capacity);
        this.random = RandomSource.XO_SHI_RO_256_PP.create(recipe.seed());
        this.normal = ZigguratSampler.NormalizedGaussian.of(random);
        // Streams of their own, so that changing the burstiness or the scv leaves the jobs as they were.
        this.gap = meanOne(recipe.burstiness(), random.nextLong());
        this.noise = meanOne(recipe.scv(), random.nextLong());
        this.labels = RandomSource.XO_SHI_RO_256_PP.create(~recipe.seed());
        this.units = Stream.generate(this::newKind).limit(recipe.mix().kinds()).toArray(double[][]::new);
        // Whatever kinds were drawn, the load is the one that was asked for.
        double mean = Stream.of(units).flatMapToDouble(Arrays::stream).average().orElse(1);
        Stream.of(units)
                .forEach(unit -> Arrays.setAll(
                        unit, group -> unit[group] / mean * recipe.meanTime() / USUAL_SIZE / speed(group)));
    }

    /** Half the spread of jobs' times lies between kinds, and half within each. */
    private double[] newKind() {
        double scale = logNormal(recipe.tail() * HALF);
        return DoubleStream.generate(() -> scale * logNormal(recipe.unlikeness()))
                .limit(classes.size())
                .toArray();
    }

    @Override
    public boolean hasNext() {
        return made < recipe.jobs();
    }

    @Override
    public Job next() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        int kind = units.length == 0 ? -1 : labels.nextInt(units.length);
        double size = kind < 0
                ? recipe.meanTime() * logNormal(recipe.tail())
                : Math.ceil(USUAL_SIZE * logNormal(recipe.tail() * HALF));
        double overrun = noise.getAsDouble();
        int surely = random.nextInt(classes.size());
        long[] expected = new long[classes.size()];
        long[] actual = new long[classes.size()];
        for (int group = 0; group < expected.length; group++) {
            long time = runTime(
                    kind < 0 ? size * logNormal(recipe.unlikeness()) / speed(group) : size * units[kind][group]);
            boolean runs = random.nextDouble() >= recipe.restricted() || group == surely;
            expected[group] = runs ? time : RunTimes.CANNOT_RUN;
            actual[group] = runs ? runTime(time * overrun) : RunTimes.CANNOT_RUN;
        }
        long release = Math.round(Math.min(clock, (double) Limits.RELEASE) / 1000) * 1000;
        clock += meanGap * gap.getAsDouble();
        long weight = recipe.weights().get(random.nextInt(recipe.weights().size()));
        Mix mix = recipe.mix();
        Traits traits = Traits.of(
                kind < 0 ? null : "kind" + (kind + 1),
                kind < 0 ? 1 : size,
                mix.owners() == 0 ? null : "owner" + (1 + labels.nextInt(mix.owners())),
                mix.slots().get(labels.nextInt(mix.slots().size())));
        return new Job(
                "j" + ++made,
                release,
                weight,
                new RunTimes(classes, expected, actual),
                recipe.scv(),
                JobLaunch.PLAIN,
                traits,
                Ties.NONE);
    }

    private double speed(int group) {
        return recipe.machines().speeds().get(group).doubleValue();
    }

    /** With mean 1. StrictMath gives the same trace on every platform. */
    private double logNormal(double sigma) {
        return StrictMath.exp(sigma * normal.sample() - sigma * sigma / 2);
    }

    private static long runTime(double micros) {
        return Math.max(1, Math.round(Math.min(micros, (double) Limits.RUN_TIME) / 1000)) * 1000;
    }

    /** A gamma distribution with mean 1 and this variance. */
    private static DoubleSupplier meanOne(double scv, long seed) {
        return scv < 1e-9
                ? () -> 1
                : AhrensDieterMarsagliaTsangGammaSampler.of(RandomSource.XO_SHI_RO_256_PP.create(seed), 1 / scv, scv)
                        ::sample;
    }
}
