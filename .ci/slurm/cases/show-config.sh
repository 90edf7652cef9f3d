scontrol show config | grep -E '^(MinJobAge|KillWait|AcctGatherNodeFreq) '
scontrol show hostnames 'gpu[08-10,3],login'
