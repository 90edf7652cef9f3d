sinfo -o %P
sinfo -a -o '%P %G %l %p %c %m'
sinfo | head -n 1
sinfo -h -N -o '%N %D %R %a'
sinfo -s | head -n 1
