package dev.shunter.cli.slurm.queue;

import dev.shunter.cli.slurm.model.JobFinder;
import dev.shunter.cli.slurm.model.Site;
import dev.shunter.cli.slurm.model.SlurmJob;
import dev.shunter.cli.slurm.model.Tool;
import dev.shunter.cli.slurm.text.AccountingTable;
import dev.shunter.cli.slurm.text.AccountingTable.Field;
import dev.shunter.cli.slurm.text.Lists;
import dev.shunter.cli.slurm.text.Options;
import dev.shunter.cli.slurm.text.SlurmError;
import dev.shunter.cli.slurm.text.Syntax;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Lists a user's accounts, which Snakemake does before it uses one. Shunter takes any and keeps no list, so this gives the likely ones:
 * those that variables name, those of the user's recent jobs, the user's own name, and the pools'.
 */
public final class Sacctmgr implements Tool {
    @Override
    public Syntax syntax() {
        return new Syntax("noheader,n parsable,p parsable2,P associations,s immediate,i quiet,Q readonly,r", false);
    }

    @Override
    public String operands() {
        return "list user|account|association [NAME] [format=FIELD,...]";
    }

    @Override
    public int run(Options options, Site site) {
        List<String> words = options.operands();
        if (words.size() < 2
                || !words.get(0).matches("(?i)list|show")
                || !words.get(1).matches("(?i)(user|acc|assoc).*")) {
            throw new SlurmError("Shunter keeps no accounts, so this can only " + operands());
        }
        String format = words.stream()
                .filter(word -> word.matches("(?i)format=.+"))
                .map(word -> word.substring(word.indexOf('=') + 1))
                .findFirst()
                .orElse("Cluster,Account,User");
        Set<String> accounts = new LinkedHashSet<>();
        Stream.of("SHUNTER_ACCOUNTS", "SBATCH_ACCOUNT")
                .forEach(name -> accounts.addAll(Lists.split(System.getenv().getOrDefault(name, ""))));
        new JobFinder(site)
                .ownedBy(List.of(site.user()))
                .since(JobFinder.RECENT)
                .forEach(job -> accounts.add(job.label(SlurmJob.ACCOUNT, site.user())));
        accounts.add(site.user());
        site.partitions().forEach(partition -> accounts.add(partition.name()));
        new AccountingTable<String>(
                        options,
                        Lists.split(format),
                        List.of(
                                new Field<>("Account%10", account -> account),
                                new Field<>("DefaultAccount%10", account -> site.user()),
                                new Field<>("User%10", account -> site.user()),
                                new Field<>("Cluster%10", account -> Site.NAME),
                                new Field<>("Partition%10", account -> ""),
                                new Field<>("QOS%20", account -> "")))
                .print(accounts.stream());
        return 0;
    }
}
