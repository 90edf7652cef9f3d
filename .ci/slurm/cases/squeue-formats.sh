id=$(sbatch --parsable -H -J 'a long name' -n 2 -t 90 --wrap true)
squeue -j "$id"
squeue -l -j "$id" | tail -n 2
squeue -j "$id" -o '%i|%A|%F|%K|%j|%u|%P|%t|%T|%M|%l|%L|%D|%C|%N|%R|%r|%S|%Z|%k|%5j|%.14j'
squeue -j "$id" -O JobID,Name:6,State:.9,NumCPUs
squeue -h --name 'a long name' --user="$(id -un)" --states=PD,CF,RF,RH,RQ,SE --format=%i -r
squeue -h --name 'a long name' --states=R,S,CG,RS,SI,SO,ST
scancel "$id"
