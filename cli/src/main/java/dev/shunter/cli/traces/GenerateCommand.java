package dev.shunter.cli.traces;

import dev.shunter.cli.Converters;
import dev.shunter.cli.output.OutputFile;
import dev.shunter.generator.Generator;
import dev.shunter.generator.Mix;
import dev.shunter.generator.Recipe;
import dev.shunter.trace.CsvOutput;
import dev.shunter.trace.Machines;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        description = "Makes a synthetic trace. The same options and seed give the same file.",
        footer = {
            "  shunter generate --jobs 1000 --machines gpu=4@3,cpu=16 --load 0.9 --out trace.csv",
            "  shunter generate --jobs 500 --burstiness 8 --tail 2 --scv 0.5 | shunter simulate -"
        })
public final class GenerateCommand implements Runnable {
    @Option(names = "--jobs", paramLabel = "N", required = true, description = "How many jobs.")
    int jobs;

    @Option(
            names = "--machines",
            paramLabel = "CLASS=N[xSLOTS][@SPEED],...",
            defaultValue = "fast=1@2,slow=1",
            description = "The slots that the load is reckoned for. Default: ${DEFAULT-VALUE}.")
    Machines machines;

    @Option(
            names = "--load",
            paramLabel = "X",
            defaultValue = "0.8",
            description = "Arriving work over capacity, if jobs went to slots blindly. Default: ${DEFAULT-VALUE}.")
    double load;

    @Option(
            names = "--mean-time",
            paramLabel = "DURATION",
            defaultValue = "10m",
            description = "A job's mean expected time at speed 1. Default: ${DEFAULT-VALUE}.")
    Duration meanTime;

    @Option(
            names = "--burstiness",
            paramLabel = "X",
            defaultValue = "1",
            description = "The scv of the gaps between arrivals: 0 is even, 1 is Poisson (default), more is bursty.")
    double burstiness;

    @Option(
            names = "--tail",
            paramLabel = "SIGMA",
            defaultValue = "1",
            description = "The spread of log-normal job sizes: 0 is all equal, 2 is heavy. Default: ${DEFAULT-VALUE}.")
    double tail;

    @Option(
            names = "--unlikeness",
            paramLabel = "SIGMA",
            defaultValue = "0.5",
            description =
                    "The spread of each job's time across classes: 0 leaves only their speeds. Default: ${DEFAULT-VALUE}.")
    double unlikeness;

    @Option(
            names = "--restricted",
            paramLabel = "P",
            defaultValue = "0",
            description = "The chance that a class cannot run a job. Default: ${DEFAULT-VALUE}.")
    double restricted;

    @Option(
            names = "--weights",
            paramLabel = "W",
            split = ",",
            defaultValue = "1",
            converter = Converters.Weight.class,
            description = "Each job draws one of these. Default: ${DEFAULT-VALUE}.")
    List<Long> weights;

    @Option(
            names = "--scv",
            paramLabel = "X",
            defaultValue = "0",
            description =
                    "Variance over squared mean of actual times about the expected ones. Default: ${DEFAULT-VALUE}.")
    double scv;

    @Option(
            names = "--kinds",
            paramLabel = "N",
            description = "Give each job one of this many kinds, and a size. Default: none.")
    int kinds;

    @Option(names = "--owners", paramLabel = "N", description = "Give each job one of this many owners. Default: none.")
    int owners;

    @Option(
            names = "--slots",
            paramLabel = "N",
            split = ",",
            defaultValue = "1",
            description = "Each job draws one of these, like 1,1,2,8. Default: ${DEFAULT-VALUE}.")
    List<Integer> slots;

    @Option(names = "--seed", paramLabel = "S", defaultValue = "1", description = "Default: ${DEFAULT-VALUE}.")
    long seed;

    @Option(names = "--out", paramLabel = "FILE", defaultValue = "-", description = "Default: standard output.")
    Path out;

    @Override
    public void run() {
        Recipe recipe = new Recipe(
                jobs,
                machines,
                load,
                Converters.micros(meanTime),
                burstiness,
                tail,
                unlikeness,
                restricted,
                weights,
                scv,
                seed,
                new Mix(kinds, owners, slots));
        new OutputFile(out, null)
                .write(writer -> CsvOutput.writeTrace(
                        machines.classes(), scv > 0, !recipe.mix().equals(Mix.NONE), new Generator(recipe), writer));
    }
}
